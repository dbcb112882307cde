// Extracts and counts the rules of a whole corpus.
#pragma once

#include <atomic>
#include <concepts>
#include <vector>

#include "graft/align/packed_corpus.hpp"
#include "graft/extract/ghkm_links.hpp"
#include "graft/systems/transfer/detail/rule_counts.hpp"

namespace graft::transfer::detail {

/// Refers to the corpus and the options.
class CorpusRules {
 public:
  CorpusRules(const PackedCorpus<PhraseTree, PhraseTree>& corpus, const ExtractionOptions& options)
      : corpus_(corpus),
        options_(options),
        frequencies_(corpus.bitext(), corpus.links()),
        lone_words_(corpus.bitext().source_words.size()),
        word_rules_(lone_words_.size()) {
    labels_.add(loose_label);
    for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
      add_labels(corpus.source()[pair], labels_);
      add_labels(corpus.target()[pair], labels_);
    }
  }

  const Vocabulary& labels() const { return labels_; }
  const LinkFrequencies& frequencies() const { return frequencies_; }
  const HeadCounts& heads() const { return heads_; }

  template <std::invocable<const AlignedPair&, std::span<const PhrasePair>> Visit>
  void visit(std::size_t pair, const Visit& visit) const {
    const PhraseTree source = corpus_.source()[pair];
    const PhraseTree target = corpus_.target()[pair];
    const Links sure = corpus_.sure_links()[pair];
    const Links links = corpus_.links()[pair];
    const AlignedPair sentence{{source, corpus_.bitext().source[pair], labels_},
                               {target, corpus_.bitext().target[pair], labels_},
                               sure,
                               links};
    PhrasePairs pairs(sentence, options_.labels == Labels::soft);
    if (options_.phrases == Phrases::all) pairs.add_loose(options_.max_extent);
    visit(sentence, pairs.all());
  }

  /// Call it once.
  std::vector<SortedRun> count(const Workers& workers, const Reporter& reporter) {
    auto runs = graft::detail::count_pairs(
        corpus_.size(), workers, reporter, [&](std::size_t pair, KeyCounter& counter) {
          visit(pair, [&](const AlignedPair& sentence, std::span<const PhrasePair> pairs) {
            count_sentence(sentence, pairs, counter);
          });
        });
    workers.sum(heads_.source);
    workers.sum(heads_.target);
    workers.sum(word_rules_);
    if (workers.is_first() && options_.lone_words)
      std::ranges::move(count_lone_words(), std::back_inserter(runs));
    return runs;
  }

 private:
  /// A word that was only ever seen inside larger pairs would be copied as unknown, so it gets the likeliest
  /// word that it was linked to.
  struct LoneWord {
    float affinity = 0;
    std::size_t pair = 0;
    Link link{};
  };

  /// No node stands for a side that is no constituent, so its pairs are counted in any case.
  void count_head(LabelPair head) {
    if (options_.label_counts == LabelCounts::pairs) return heads_.add(head);
    if (head.source == 0) HeadCounts::add(heads_.source[0]);
    if (head.target == 0) HeadCounts::add(heads_.target[0]);
  }

  void count_sentence(const AlignedPair& sentence, std::span<const PhrasePair> pairs, KeyCounter& counter) {
    if (options_.label_counts == LabelCounts::nodes) heads_.add_nodes(sentence);
    for (const PhrasePair& pair : pairs) count_head(pair.labels);
    Extractor(sentence, pairs, options_, [&](const ExtractedRule& rule) {
      count_rule(rule, counter);
      if (rule.source.size() == 1 && rule.source[0].is_word()) {
        std::atomic_ref(word_rules_[rule.source[0].id()]).fetch_add(1, std::memory_order_relaxed);
      }
    }).extract();
    if (options_.phrases != Phrases::all) return;
    for (std::uint32_t i = 0; i < sentence.source.size(); ++i) {
      if (std::ranges::count(sentence.links, i, &Link::source) > 0) continue;
      count_word(sentence.source.words()[i], no_id, {sentence.source.label({i, i + 1}), 0}, counter);
    }
  }

  std::vector<SortedRun> count_lone_words() {
    const Bitext& bitext = corpus_.bitext();
    for (std::size_t pair = 0; pair < corpus_.size(); ++pair) {
      for (const Link link : corpus_.links()[pair]) {
        const WordId from = bitext.source[pair][link.source];
        const WordId to = bitext.target[pair][link.target];
        if (word_rules_[from] > 0) continue;
        const float affinity =
            frequencies_.forward.probability(from, to) * frequencies_.backward.probability(to, from);
        if (affinity > lone_words_[from].affinity) lone_words_[from] = {affinity, pair, link};
      }
    }
    KeyCounter counter;
    counter.start_pair(corpus_.size());
    for (WordId word = 0; word < lone_words_.size(); ++word) {
      const LoneWord lone = lone_words_[word];
      if (lone.affinity == 0) continue;
      visit(lone.pair, [&](const AlignedPair& sentence, std::span<const PhrasePair> /*pairs*/) {
        const auto [from, to] = lone.link;
        count_word(word, sentence.target.words()[to],
                   {sentence.source.label({from, from + 1U}), sentence.target.label({to, to + 1U})}, counter);
      });
    }
    return std::move(counter).finish();
  }

  /// Without a translation, the rule drops the word.
  void count_word(WordId word, WordId translation, LabelPair labels, KeyCounter& counter) {
    ExtractedRule rule{{Symbol::word(word)}, {}, {}, {labels}};
    if (translation != no_id) {
      rule.target.push_back(Symbol::word(translation));
      rule.links.emplace_back();
    }
    count_head(labels);
    count_rule(rule, counter);
  }

  const PackedCorpus<PhraseTree, PhraseTree>& corpus_;
  const ExtractionOptions& options_;
  LinkFrequencies frequencies_;
  Vocabulary labels_;
  HeadCounts heads_;
  // By source word:
  std::vector<LoneWord> lone_words_;
  std::vector<std::uint64_t> word_rules_;
};

}  // namespace graft::transfer::detail
