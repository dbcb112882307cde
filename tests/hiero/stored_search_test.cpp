// The search that training stores for a corpus.
#include "graft/systems/hiero/detail/stored_search.hpp"
#include "graft/systems/hiero/decoder.hpp"
#include "support/catch.hpp"

namespace graft::hiero::stored_search_tests {

Settings search_for(std::size_t pairs, std::uint16_t length, bool is_reversed) {
  const Tokens words(length, "word");
  Links own(length);
  for (std::uint16_t i = 0; i < length; ++i)
    own[i] = {i, static_cast<std::uint16_t>(is_reversed ? length - 1 - i : i)};
  Bitext bitext;
  while (bitext.size() < pairs) bitext.add(words, words);
  return detail::stored_search(bitext, std::vector<Links>(pairs, own), 3);
}

TEST_CASE("hiero stores longer spans only for a corpus of long sentences that are reordered") {
  const auto options = with_settings(DecodeOptions{}, search_for(1000, 7, true));
  CHECK(options.chart.max_span == 6);
  CHECK(options.min_unit < DecodeOptions{}.min_unit);
  CHECK(search_for(1000, 6, true).empty());
  CHECK(search_for(1000, 7, false).empty());
  CHECK(search_for(999, 7, true).empty());
}

}  // namespace graft::hiero::stored_search_tests
