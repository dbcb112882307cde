#include "parallel_text.hpp"

#include "graft/align/parallel_check.hpp"
#include "input.hpp"

namespace graft::program {
namespace {

/// Returns the file's name.
std::string read_side(const SentenceFile& file, bool is_target, ParallelText& text, RawTextTrainer* trainer,
                      const Reporter& reporter) {
  Packed<Sentence>& side = is_target ? text.target : text.source;
  const auto length = is_target ? &PairLengths::target : &PairLengths::source;
  SentenceInput input(file);
  std::size_t untokenised = 0;
  std::string example;
  while (const auto one = input.next_within_limits(reporter)) {
    const auto words = tokens(one->sentence);
    text.lengths.resize(std::max(text.lengths.size(), side.size() + 1));
    text.given_lengths.resize(text.lengths.size());
    text.lengths[side.size()].*length = words.size();
    text.given_lengths[side.size()].*length = input.given_length();
    side.push_back(one->sentence);
    if (is_target) {
      const auto token_of = token_of_each_word(input.reader().written());
      const bool is_joined = file.options.as_written && !words.empty() && token_of.size() > words.size();
      text.target_tokens.push_back(is_joined ? token_of : std::vector<std::uint32_t>());
    }
    if (trainer != nullptr) is_target ? trainer->add_target(input.spaced()) : trainer->add_source(one->cased);
    const std::string word =
        std::holds_alternative<Tokens>(one->sentence) && trainer == nullptr ? untokenised_word(words) : "";
    if (!word.empty() && untokenised++ == 0) example = word;
    reporter.progress(input.name(), side.size(), 0);
  }
  input.reader().report_doubts(reporter);
  if (untokenised * 4 > side.size())
    reporter.warn(input.name() + ": it looks untokenised, as in '" + example +
                  "'; give train --raw, or use graft tokenize");
  return input.name();
}

/// Of the pairs that have more tokens than `fewer` on one side, how many have links, and how many a link past
/// that.
template <std::invocable<std::size_t> Fewer, std::invocable<std::size_t> More>
std::pair<std::size_t, std::size_t> count_reach(const Packed<Links>& links, std::uint16_t Link::* end,
                                                const Fewer& fewer, const More& more) {
  std::pair<std::size_t, std::size_t> counts;
  for (std::size_t pair = 0; pair < links.size(); ++pair) {
    if (more(pair) <= fewer(pair)) continue;
    const Links own = links[pair];
    counts.first += own.empty() ? 0 : 1;
    counts.second += std::ranges::any_of(own, [&](Link link) { return link.*end >= fewer(pair); }) ? 1 : 0;
  }
  return counts;
}

constexpr const char* raw_links_advice = "with --raw, links must count the tokens that graft tokenize gives";

void require_links_of_tokens(const Packed<Links>& links, const ParallelText& text, const std::string& name) {
  for (const auto& sides :
       {std::pair(&Link::source, &PairLengths::source), std::pair(&Link::target, &PairLengths::target)}) {
    const auto [linked, reaching] = count_reach(
        links, sides.first, [&](std::size_t pair) { return text.given_lengths[pair].*sides.second; },
        [&](std::size_t pair) { return text.lengths[pair].*sides.second; });
    if (linked >= 3 && reaching * 10 < linked)
      throw DataError(name, 0,
                      std::string("the links seem to count the words between spaces; ") + raw_links_advice);
  }
}

/// Links that never pass the last token are taken to count tokens already.
Packed<Links> links_of_tokens(Packed<Links> links, const ParallelText& text) {
  const auto tokens_in = [&](std::size_t pair) { return text.lengths[pair].target; };
  const auto words_in = [&](std::size_t pair) { return text.target_tokens[pair].size(); };
  if (count_reach(links, &Link::target, tokens_in, words_in).second == 0) return links;
  Packed<Links> mapped;
  for (std::size_t pair = 0; pair < links.size(); ++pair) {
    Links own = links[pair];
    if (const auto token_of = text.target_tokens[pair]; !token_of.empty()) {
      for (Link& link : own) link.target = static_cast<std::uint16_t>(token_of[link.target]);
      own.erase(std::unique(own.begin(), own.end()), own.end());
    }
    mapped.push_back(own);
  }
  return mapped;
}

void report_unlinked_pairs(const Packed<Links>& links, const ParallelText& text, const std::string& name,
                           const Reporter& reporter) {
  std::size_t whole = 0;
  std::size_t unlinked = 0;
  for (std::size_t pair = 0; pair < text.size(); ++pair) {
    if (text.lengths[pair].source == 0 || text.lengths[pair].target == 0) continue;
    ++whole;
    unlinked += links[pair].empty() ? 1 : 0;
  }
  if (unlinked == whole && whole > 0) throw DataError(name, 0, "no line has a link; did the aligner fail?");
  if (unlinked * 2 > whole)
    reporter.warn(name + ": " + std::to_string(unlinked) + " of " + std::to_string(whole) +
                  " sentence pairs have no link; did the aligner fail?");
}

}  // namespace

ParallelText read_parallel_text(const SentenceFile& source, const SentenceFile& target,
                                const Reporter& reporter, RawTextTrainer* trainer) {
  ParallelText text;
  text.is_raw = trainer != nullptr;
  const std::string source_name = read_side(source, false, text, trainer, reporter);
  const std::string target_name = read_side(target, true, text, trainer, reporter);
  require_same_length(source_name, text.source.size(), target_name, text.target.size());
  if (const std::string finding = misalignment(text.lengths); !finding.empty())
    reporter.warn(source_name + " and " + target_name + ": " + finding);
  return text;
}

Packed<Links> read_links_of(const ParallelText& text, const std::string& path, const Reporter& reporter) {
  LineReader reader = open_text(path);
  PagedVector<PairLengths> bounds = text.lengths;
  for (std::size_t pair = 0; pair < text.size(); ++pair)
    bounds[pair].target = std::max(bounds[pair].target, text.target_tokens[pair].size());
  Packed<Links> links;
  try {
    links = read_links<Packed<Links>>(reader, bounds);
  } catch (const DataError& error) {
    if (!text.is_raw || error.line() == 0) throw;
    throw Error(error.what() + std::string("; ") + raw_links_advice);
  }
  report_unlinked_pairs(links, text, reader.name(), reporter);
  require_links_of_tokens(links, text, reader.name());
  return links_of_tokens(std::move(links), text);
}

PackedOneWayLinks align_text(const ParallelText& text, const AlignerOptions& options, const Call& call) {
  Bitext bitext;
  for (std::size_t pair = 0; pair < text.size(); ++pair) {
    const Sentence source = text.source[pair];
    const Sentence target = text.target[pair];
    bitext.add(tokens(source), tokens(target));
  }
  graft::detail::broadcast_object(call.workers(), bitext);
  return align_words_packed(bitext, options, call.workers(), call.reporter);
}

Packed<Links> join_links(const PackedOneWayLinks& links, Symmetrization heuristic, const ParallelText& text) {
  Packed<Links> joined;
  for (std::size_t pair = 0; pair < links.forward.size(); ++pair) {
    Sentence source = DependencyTree();
    const bool has_text = pair < text.size();
    if (heuristic == Symmetrization::tree && has_text && text.lengths[pair].source > 0)
      source = text.source[pair];
    joined.push_back(symmetrize(links.forward[pair], links.reverse[pair], heuristic,
                                has_text ? std::get_if<DependencyTree>(&source) : nullptr));
  }
  return joined;
}

}  // namespace graft::program
