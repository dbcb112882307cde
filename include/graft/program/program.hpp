// The graft program as a call. Link to graft::program.
//
//   int main(int argc, char** argv) { return graft::program::run(argc, argv, {adapt_system<MyParts>()}); }
//
// program/adapter.hpp makes a System of your own, and program/features.hpp adds features to graft's.
#pragma once

#include <string>
#include <vector>

#include "graft/program/run.hpp"
#include "graft/program/system.hpp"

namespace graft::program {

/// As in program/run.hpp. `own` systems join the shipped ones, and replace any of the same name.
[[nodiscard]] int run(int argc, char** argv, std::vector<System> own);

namespace detail {
/// Its translators have the Eigen vectors of the compiled program.
System compiled_system(const std::string& name);
/// Null learners are passed over. Throws UsageError if an option of one has the name of another option.
System with_learners(System system, const graft::detail::ErasedLearners& learners);
}  // namespace detail

/// Throws UsageError if none has this name.
[[nodiscard]] inline System shipped_system(const std::string& name) {
  System system = detail::compiled_system(name);
  system.open = [open = std::move(system.open)](const std::filesystem::path& folder,
                                                const Settings& settings) -> std::unique_ptr<Translator> {
    return std::make_unique<detail::LocalTranslator>(open(folder, settings));
  };
  return system;
}

}  // namespace graft::program
