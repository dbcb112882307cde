// The shipped systems in the program, with more features. Each system that gets them compiles one decoder.
//
//   int main(int argc, char** argv) { return graft::program::run_with_features(argc, argv, MyFeature{}); }
#pragma once

#include "graft/program/hiero.hpp"
#include "graft/program/labeling.hpp"
#include "graft/program/program.hpp"
#include "graft/program/template.hpp"
#include "graft/program/transfer.hpp"
#include "graft/program/tree_to_string.hpp"
#include "graft/program/treelet.hpp"

namespace graft::program {

/// The whole program, in which every system has these features too.
template <ListedFeature... Extra>
[[nodiscard]] int run_with_features(int argc, char** argv, const Extra&... extra) {
  return run(argc, argv,
             {with_features<TreeletParts>(extra...), with_features<TemplateParts>(extra...),
              with_features<TreeToStringParts>(extra...), with_features<LabelingParts>(extra...),
              with_features<TransferParts>(extra...), with_features<HieroParts>(extra...)});
}

}  // namespace graft::program
