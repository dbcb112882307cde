// graft rerank: chooses among listed translations, or tunes the weights that choose.
#include "command.hpp"
#include "graft/text/language.hpp"
#include "graft/tune/consensus.hpp"
#include "input.hpp"
#include "misleading_scores.hpp"
#include "saving.hpp"
#include "scored_text.hpp"

namespace graft::program {
namespace {

struct RerankOptions {
  Tokenizer tokenizer = Tokenizer::none;
  TuneOptions tuning;

  void describe(SettingList& list) {
    list.choice("tokenize", tokenizer, tokenizer_names(), "how tuning splits finished text");
    list.choice("optimizer", tuning.optimizer, {"mert", "mira"}, "how weights are fitted to the lists");
    list.number("seed", tuning.seed, 0, UINT64_MAX, "seed of all random choices");
  }
};

NbestLists read_candidates(const Call& call) {
  std::vector<NbestLists> all;
  for (const std::string& path : call.values.at("nbest"))
    all.push_back(read_nbest(open_text(path), call.reporter));
  if (call.has("consensus")) return consensus(all, call.options<ConsensusOptions>(), call.threads);
  return merge_lists(std::move(all));
}

References read_rerank_references(const NbestLists& lists, Tokenizer tokenizer, const Call& call) {
  std::vector<ScoredText> references;
  for (const std::string& path : call.values.at("reference")) {
    std::ranges::move(read_references_to_score(path, InputFormat::automatic, false, call.reporter),
                      std::back_inserter(references));
  }
  std::vector<ScoredText> no_outputs;
  pair_up(references, no_outputs, call.reporter);
  for (ScoredText& set : references) {
    while (set.lines.size() > lists.sentences.size() && set.lines.back().empty()) set.lines.pop_back();
    graft::detail::require_sentences(lists, set.lines.size(), set.name);
    // The lists were brought to NFC as they were read.
    std::ranges::transform(set.lines, set.lines.begin(), composed);
  }
  std::vector<ScoredText> chosen{{lists.name, {}}};
  for (const Translation& best : rerank(lists)) chosen.front().lines.push_back(join_tokens(best.words));
  warn_of_misleading_scores(references, chosen, tokenizer, call.reporter);
  std::vector<std::vector<std::string>> sets;
  sets.reserve(references.size());
  for (ScoredText& set : references) sets.push_back(std::move(set.lines));
  return References(sets, tokenizer);
}

int rerank_lists(const Call& call) {
  const auto options = call.options<RerankOptions>();
  if (call.has("sharpness") && !call.has("consensus"))
    throw UsageError("--sharpness is used only with --consensus");
  if (call.has("reference")) {
    if (!call.has("weights")) throw UsageError("with --reference, give --weights: the file to write");
    // A path that cannot be written fails before the work.
    {
      const OutputFile trial(call.text("weights"));
    }
    const NbestLists lists = read_candidates(call);
    const References references = read_rerank_references(lists, options.tokenizer, call);
    save_weights(call.text("weights"),
                 {tune_reranking(lists, references, options.tuning, call.threads, call.reporter)});
    return 0;
  }
  call.warn_no_effect(flags_of<RerankOptions>(), "without --reference");
  if (!call.has("weights") && !call.has("consensus"))
    call.reporter.warn("without --weights the lists' own totals choose, and added values count for nothing");
  const std::vector<Translation> best =
      call.has("weights")
          ? rerank(read_candidates(call), read_weights_file(call.text("weights")), call.reporter)
          : rerank(read_candidates(call));
  std::string text;
  for (const Translation& translation : best) text += join_tokens(translation.words) + '\n';
  call.print(text);
  return 0;
}

}  // namespace

Command rerank_command() {
  return Command{
      "rerank", "choose among n-best lists by added scores, or by consensus",
      std::vector<Flag>{
          {"nbest", "FILE", "an n-best list; repeat it for several", Flag::one_or_more},
          {"consensus", "", "choose by expected BLEU under all the lists; it needs no weights", Flag::bare},
          {"reference", "FILE", "tune on these translations, and write the weights", Flag::repeated},
          {"weights", "FILE", "the weights to choose by, or with --reference to write"},
      } + flags_of<ConsensusOptions>() +
          flags_of<RerankOptions>(),
      rerank_lists};
}

}  // namespace graft::program
