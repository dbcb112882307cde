// The six systems: their trainers and options, and the decoders that graft::compiled holds.
#include <iostream>

#include "graft/program/detail/shipped_decoders.hpp"
#include "graft/program/shipped.hpp"
#include "system.hpp"

namespace graft::program {
namespace {

template <SystemParts Parts>
System with_compiled_decoder(const std::vector<AnyFeature>& features) {
  graft::detail::ErasedLearners learners;
  for (const AnyFeature& feature : features) learners.push_back(feature.learner());
  System system =
      detail::describe_system<Parts>([features](const std::filesystem::path& folder,
                                                const Settings& settings) -> std::unique_ptr<Translator> {
        return std::make_unique<detail::LocalTranslator>(
            detail::find_shipped_decoder(detail::system_name<Parts>)->open(folder, settings, features));
      });
  return detail::with_learners(std::move(system), learners);
}

}  // namespace

std::vector<System> shipped_systems(const std::vector<AnyFeature>& features) {
  return {with_compiled_decoder<HieroParts>(features),        with_compiled_decoder<LabelingParts>(features),
          with_compiled_decoder<TemplateParts>(features),     with_compiled_decoder<TransferParts>(features),
          with_compiled_decoder<TreeToStringParts>(features), with_compiled_decoder<TreeletParts>(features)};
}

int detail::run_with_features(int argc, char** argv, const std::vector<AnyFeature>& features) try {
  return run(argc, argv, shipped_systems(features));
} catch (const UsageError& error) {
  std::cerr << "graft: " << error.what() << '\n';
  return 2;
}

}  // namespace graft::program
