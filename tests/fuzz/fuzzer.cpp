// libFuzzer's entry. GRAFT_FUZZ_TARGET names the target; see run.sh.
#include <cstdlib>
#include <map>

#include "fuzz/configured_import.hpp"
#include "fuzz/corpora.hpp"
#include "fuzz/forests.hpp"
#include "fuzz/grammars.hpp"
#include "fuzz/models.hpp"
#include "fuzz/text.hpp"

namespace graft::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::map<std::string, void (*)(std::string_view)> targets{
      {"text", text},     {"conllu", conllu}, {"brackets", brackets},
      {"links", links},   {"arpa", arpa},     {"travatar", travatar},
      {"folder", folder}, {"model", model},   {"grammar", grammar},
      {"config", config}, {"plf", plf},       {"nbest", nbest},
      {"markup", markup}, {"corpus", corpus}, {"parser", dependency_parser},
      {"forest", forest}};
  static const char* const name = std::getenv("GRAFT_FUZZ_TARGET");
  targets.at(name == nullptr ? "" : name)({reinterpret_cast<const char*>(data), size});
  return 0;
}

}  // namespace graft::fuzz
