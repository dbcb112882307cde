// Trains the syntactic-transfer system on word-aligned text with trees on both sides.
//
// Corpus::sure_links are the paper's sure links, and Corpus::links its possible ones. Without sure links,
// every link is sure.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "graft/align/context_lexicon_trainer.hpp"
#include "graft/align/corpus.hpp"
#include "graft/core/parallel.hpp"
#include "graft/systems/transfer/context_trainer.hpp"
#include "graft/systems/transfer/table_builder.hpp"
#include "graft/systems/transfer/weights.hpp"

namespace graft::transfer {

struct TrainOptions {
  ExtractionOptions extraction{};
  ScoringOptions scoring{};
  std::size_t context_words = 200'000;
  ContextLexiconOptions lexicon{};
  bool uniform = false;

  /// The paper's rules and weights, and nothing that goes beyond them.
  static TrainOptions paper() {
    return {.extraction = {.labels = Labels::strict, .phrases = Phrases::nodes, .composed = Variables::none},
            .context_words = 0,
            .uniform = true};
  }

  void describe(SettingList& list) {
    extraction.describe(list);
    scoring.describe(list);
    list.number("context-words", context_words, 0, 1'000'000'000,
                "most words that the span and order models learn from; 0 leaves out all source context");
    lexicon.describe(list);
    list.toggle("uniform-weights", uniform, "start from the paper's weights: 1 for its five models, else 0");
  }
};

namespace detail {

class Trainer {
 public:
  Trainer(const Corpus<PhraseTree, PhraseTree>& corpus, const TrainOptions& options, const TrainingJob& job)
      : corpus_(corpus), options_(options), job_(job), bitext_(make_bitext(corpus)) {}

  Model train() {
    tables_.matching = options_.extraction.labels;
    tables_.source_words = bitext_.source_words;
    tables_.labels.add(loose_label);
    words_ = {relative_frequencies(bitext_, corpus_.links, Direction::source_to_target),
              relative_frequencies(bitext_, corpus_.links, Direction::target_to_source),
              train_model1(bitext_.source, bitext_.target, {}, job_.threads),
              train_model1(bitext_.target, bitext_.source, {}, job_.threads)};
    lone_words_.assign(bitext_.source_words.size(), {});
    if (options_.context_words > 0) context_.emplace(corpus_.source, bitext_, options_.context_words);
    for (std::size_t pair = 0; pair < corpus_.size(); ++pair) {
      learn({{corpus_.source[pair], bitext_.source[pair], tables_.labels},
             {corpus_.target[pair], bitext_.target[pair], tables_.labels},
             corpus_.sure_links.empty() ? corpus_.links[pair] : corpus_.sure_links[pair],
             corpus_.links[pair]});
      if (context_) {
        lexicon_.add(word_contexts(tokens(corpus_.source[pair])), bitext_.target[pair], corpus_.links[pair]);
      }
      job_.reporter.progress("extracting rules", pair + 1, corpus_.size());
    }
    for (WordId word = 0; word < lone_words_.size(); ++word) {
      const LoneWord& lone = lone_words_[word];
      if (!lone.has_rule && lone.translation != no_id) add_word(word, lone.translation, lone.labels);
    }

    TargetLanguage language;
    const std::array<std::function<void()>, 4> estimates{
        [&] { TableBuilder(counts_, words_, options_.scoring, tables_).build(); },
        [&] { tables_.context = context_ ? context_->train() : SourceContext(); },
        [&] { tables_.lexicon = context_ ? lexicon_.train(options_.lexicon) : ContextLexicon(); },
        [&] { language = TargetLanguage(bitext_, job_); }};
    job_.reporter.progress("estimating models", 0, estimates.size());
    parallel_for(estimates.size(), job_.threads, [&](std::size_t index) { estimates[index](); });
    return {std::move(tables_), std::move(language), options_.uniform ? uniform_weights() : default_weights(),
            to_settings(options_)};
  }

 private:
  /// A word that was only ever seen inside larger pairs would be copied as unknown, so it gets the likeliest
  /// word that it was linked to.
  struct LoneWord {
    bool has_rule = false;
    float affinity = 0;
    WordId translation = no_id;
    LabelPair labels{};
  };

  void learn(const AlignedPair& sentence) {
    const ExtractionOptions& options = options_.extraction;
    PhrasePairs pairs(sentence, options.labels == Labels::soft);
    if (options.phrases == Phrases::all) pairs.add_loose(options.max_extent);
    for (const PhrasePair& pair : pairs.all()) counts_.add_phrase(pair.labels);
    Extractor(sentence, pairs.all(), options, [&](const ExtractedRule& rule) {
      counts_.add(rule);
      if (rule.source.size() == 1 && rule.source[0].is_word())
        lone_words_[rule.source[0].id()].has_rule = true;
    }).extract();
    if (context_) context_->add(sentence, pairs.all(), options.max_extent);
    learn_words(sentence);
  }

  void learn_words(const AlignedPair& sentence) {
    std::vector<bool> linked(sentence.source.size());
    const auto label = [](const LabelledSide& side, std::uint32_t word) {
      return side.label({word, word + 1});
    };
    for (const Link link : sentence.links) {
      linked[link.source] = true;
      const WordId from = sentence.source.words()[link.source];
      const WordId to = sentence.target.words()[link.target];
      const float affinity =
          words_.lexical.probability(from, to) * words_.lexical_inverse.probability(to, from);
      LoneWord& lone = lone_words_[from];
      if (affinity <= lone.affinity) continue;
      lone = {lone.has_rule,
              affinity,
              to,
              {label(sentence.source, link.source), label(sentence.target, link.target)}};
    }
    for (std::uint32_t i = 0; options_.extraction.phrases == Phrases::all && i < linked.size(); ++i) {
      if (!linked[i]) add_word(sentence.source.words()[i], no_id, {label(sentence.source, i), 0});
    }
  }

  /// Without a translation, the rule drops the word.
  void add_word(WordId word, WordId translation, LabelPair labels) {
    ExtractedRule rule{{Symbol::word(word)}, {}, {}, {labels}};
    if (translation != no_id) {
      rule.target.push_back(Symbol::word(translation));
      rule.links.emplace_back();
    }
    counts_.add_phrase(labels);
    counts_.add(rule);
  }

  const Corpus<PhraseTree, PhraseTree>& corpus_;
  const TrainOptions& options_;
  const TrainingJob& job_;
  Bitext bitext_;
  Tables tables_;
  WordTables words_;
  RuleCounts counts_;
  std::vector<LoneWord> lone_words_;
  std::optional<ContextTrainer> context_;
  ContextLexiconTrainer lexicon_;
};

}  // namespace detail

inline Model train(const Corpus<PhraseTree, PhraseTree>& corpus, const TrainOptions& options = {},
                   const TrainingJob& job = {}) {
  return detail::Trainer(corpus, options, job).train();
}

}  // namespace graft::transfer
