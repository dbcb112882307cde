// Scores counted rules into tables. Under its labels a rule has the paper's four relative frequencies
// (section 4.2), unsmoothed. Over all its labellings it has smoothed ones, and lexical weights.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "graft/extract/word_scorer.hpp"
#include "graft/model/training.hpp"
#include "graft/systems/transfer/detail/corpus_rules.hpp"
#include "graft/systems/transfer/tables.hpp"

namespace graft::transfer {

/// How counted rules are smoothed, and how many are kept.
struct ScoringOptions {
  double discount = 0.7;
  std::size_t table_limit = 0;
  std::size_t min_count = 0;
  /// Whether rules that cost much to match, and that smaller ones can spell, are left out where that loses
  /// little: with soft labels, for a corpus that mostly_keeps_order().
  bool lean = true;

  void describe(SettingList& list) {
    list.number("discount", discount, 0, 0.99, "absolute discount of counts; 0 is maximum likelihood");
    list.number("table-limit", table_limit, 0, 1'000'000,
                "most translations stored for a source side; 0 is 12 with lean rules, else 30");
    list.number("min-count", min_count, 0, 1'000'000,
                "composed rules seen less often are left out; 0 is 1 for a small corpus, else 2");
    list.toggle("lean-rules", lean,
                "with soft labels and little reordering, leave out rules that smaller ones can spell");
  }
};

namespace detail {

/// The options as they apply to this corpus.
template <LinkRows Rows>
ScoringOptions scoring_for(ScoringOptions options, Labels labels, const Rows& links) {
  options.lean = options.lean && labels == Labels::soft && mostly_keeps_order(links);
  if (options.table_limit == 0) options.table_limit = options.lean ? 12 : 30;
  return options;
}

/// Refers to all its arguments. The options are those of scoring_for().
class TableBuilder {
 public:
  TableBuilder(RuleCounts& counts, const CorpusRules& corpus, const ScoringOptions& options, Tables& tables)
      : counts_(counts),
        heads_(corpus.heads()),
        lexical_(corpus.frequencies()),
        options_(options),
        tables_(tables) {}

  void build(const Bitext& bitext, const TrainingJob& job) {
    words_.emplace(bitext, lexical_.forward, lexical_.backward, job.threads);
    tables_.rules = recent_;
    counts_.for_each_source([&](const SourceRules& rules) {
      add_source(rules);
      if (recent_.rule_count() >= TrainingJob::large_table) store_recent(job);
    });
    store_recent(job);
    tables_.layouts = std::move(layouts_).sequences();
    const auto commonest =
        std::ranges::max_element(rare_labels_, {}, [](auto& entry) { return entry.second; });
    if (commonest != rare_labels_.end()) tables_.unknown_labels = commonest->first;
  }

 private:
  using Run = std::span<const Occurrence>;

  struct Entry {
    /// All occurrences of the rule, or with strict labels those of one labelling.
    Run occurrences;
    std::uint32_t links;
    std::uint32_t layout;
    std::array<float, Columns::unknown> scores;
    /// Rules of one source side and one group are a bundle.
    std::uint32_t group;
  };

  void store_recent(const TrainingJob& job) {
    if (tables_.rules.is_packed()) {
      recent_.pack(Precision::rounded);
    } else {
      job.finish(recent_);
    }
    tables_.rules.append(std::exchange(recent_, RuleTable(Columns::names())));
  }

  bool strict() const { return tables_.matching == Labels::strict; }

  /// A side matches in the order of n^scope ways (Hopkins and Langmead 2010) if no labels hold it back.
  static std::size_t scope(std::span<const Symbol> side) {
    std::size_t open = side.back().is_variable() ? 1 : 0;
    for (std::size_t i = 0; i < side.size(); ++i) {
      open += side[i].is_variable() && (i == 0 || side[i - 1].is_variable()) ? 1 : 0;
    }
    return open;
  }

  void add_source(const SourceRules& rules) {
    source_ = rules.source;
    source_rules_ = &rules.by_source_labels;
    if (!strict() && scope(source_) > (options_.lean && count_variables(source_) > 2 ? 2 : 3)) return;
    if (rules.total.count == 1 && source_.size() == 1) ++rare_labels_[rules.any_head];
    const Run all = rules.wanted;
    entries_.clear();
    for_each_run(all, &Occurrence::target, [&](Run rule) { add_entries(rule, rules.total); });
    std::ranges::sort(entries_, std::greater(), [&](const Entry& entry) {
      return std::tuple(entry.group, entry.occurrences.size(), entry.scores[Columns::direct],
                        all.data() - entry.occurrences.data());
    });
    for (std::size_t first = 0, last = 0; first < entries_.size(); first = last) {
      while (last < entries_.size() && entries_[last].group == entries_[first].group) ++last;
      add_bundle(std::span(entries_).subspan(first, std::min(last - first, options_.table_limit)));
    }
  }

  void add_entries(Run rule, SideTotal total) {
    const auto target = counts_.targets[rule[0].target];
    if (options_.lean && has_idle_split(target)) return;
    Entry entry{rule, commonest_links(rule), 0, {}, 0};
    const auto links = counts_.links[entry.links];
    auto& scores = entry.scores;
    const WordScores by_words = words_->score(source_, target, links);
    scores[Columns::lexical] = by_words.lexical;
    scores[Columns::lexical_inverse] = by_words.lexical_inverse;
    scores[Columns::model1] = by_words.model1;
    scores[Columns::model1_inverse] = by_words.model1_inverse;
    scores[Columns::direct] = total.log_probability(rule.size(), options_.discount, scores[Columns::lexical]);
    scores[Columns::inverse] = counts_.by_target[rule[0].target].log_probability(
        rule.size(), options_.discount, scores[Columns::lexical_inverse]);
    const auto count = static_cast<float>(rule.size());
    scores[Columns::rarity] = std::exp(1 - count);
    scores[Columns::loose] =
        1 - static_cast<float>(std::ranges::count_if(rule, &Occurrence::aligned_nodes)) / count;
    const std::size_t arity = count_variables(source_);
    scores[arity == 0               ? Columns::flat
           : arity < source_.size() ? Columns::lexicalised
                                    : Columns::abstract] = 1;
    scores[Columns::deletions] = target.empty() ? 1 : 0;
    const bool reorders = lay_out(target, links);
    entry.layout = layouts_.add(layout_);
    if (!strict()) {
      // Order is scored only once the variables are filled, so each kind needs its own corner in the cube.
      entry.group = arity > 0 && reorders ? 1 : 0;
      entries_.push_back(entry);
      return;
    }
    for_each_run(rule, &Occurrence::labels, [&](Run labelled) {
      entry.occurrences = labelled;
      entry.group = labelled[0].labels;
      entries_.push_back(entry);
    });
  }

  /// Whether two variables stand side by side, and in the same order, on both sides of a longer rule.
  bool has_idle_split(std::span<const Symbol> target) const {
    for (std::size_t i = 1; source_.size() > 2 && i < source_.size(); ++i) {
      const auto pair = source_.subspan(i - 1, 2);
      if (pair[0].is_variable() && pair[1].is_variable() && !std::ranges::search(target, pair).empty())
        return true;
    }
    return false;
  }

  std::uint32_t commonest_links(Run rule) {
    if (rule.size() < 3) return rule[0].links;
    tally_.clear();
    std::tuple<std::uint32_t, graft::detail::Stamp, std::uint32_t> best;
    for (const Occurrence& one : rule) {
      best = std::max(best, {++tally_[one.links], counts_.links.first(one.links), one.links});
    }
    return std::get<2>(best);
  }

  /// Fills layout_, and says whether any two symbols change places.
  bool lay_out(std::span<const Symbol> target, std::span<const Link> links) {
    layout_.clear();
    bool reorders = false;
    std::uint16_t word = 0;
    std::uint16_t reached = 0;
    for (const Symbol symbol : source_) {
      Placement& placement = layout_.emplace_back();
      if (symbol.is_variable()) {
        placement = {1, static_cast<std::uint16_t>(std::ranges::find(target, symbol) - target.begin())};
      } else {
        const auto link = std::ranges::find(links, word++, &Link::source);
        if (link == links.end()) continue;
        placement.place = link->target;
      }
      reorders = reorders || placement.place < reached;
      reached = std::max(reached, placement.place);
    }
    return reorders;
  }

  void add_bundle(std::span<const Entry> entries) {
    tables_.bundle_starts.push_back(tables_.rules.rule_count() + recent_.rule_count());
    for (const Entry& entry : entries) {
      recent_.add_rule(
          {counts_.targets[entry.occurrences[0].target], entry.scores, counts_.links[entry.links]});
      tables_.rule_layouts.push_back(entry.layout);
      add_labellings(entry);
    }
    const auto labels = counts_.labels[entries[0].occurrences[0].labels];
    const auto category = [&](LabelPair pair) { return strict() ? pair.category() : 0; };
    side_.assign(source_.begin(), source_.end());
    for (Symbol& symbol : side_) {
      if (symbol.is_variable()) symbol = Symbol::variable(category(labels[symbol.id()]));
    }
    tables_.grammar.add(category(labels.back()), side_,
                        tables_.rules.bundle_count() + recent_.close_bundle());
  }

  /// Of labellings that differ only in the head, the commonest is kept.
  void add_labellings(const Entry& entry) {
    runs_.clear();
    for_each_run(entry.occurrences, &Occurrence::labels, [&](Run labelled) { runs_.push_back(labelled); });
    const auto variables = [&](Run run) {
      const auto labels = counts_.labels[run[0].labels];
      return labels.first(labels.size() - 1);
    };
    const auto commoner = [](Run a, Run b) {
      return std::pair(b.size(), a.data()) < std::pair(a.size(), b.data());
    };
    const Run usual = std::ranges::min(runs_, commoner);
    labels_.clear();
    scores_.clear();
    add_labelling(usual);
    if (!variables(usual).empty()) {
      // A mismatch counts as a labelling that was seen once, and maps as the rule does under any labels.
      scores_[0] = {-log_of(heads_.source[labels_.back().source]),
                    -log_of(heads_.target[labels_.back().target]), entry.scores[Columns::direct],
                    entry.scores[Columns::inverse]};
      std::ranges::sort(runs_, [&](Run a, Run b) {
        return std::ranges::equal(variables(a), variables(b))
                   ? commoner(a, b)
                   : std::ranges::lexicographical_compare(variables(a), variables(b));
      });
      for (std::size_t i = 0; i < runs_.size(); ++i) {
        if (i == 0 || !std::ranges::equal(variables(runs_[i - 1]), variables(runs_[i])))
          add_labelling(runs_[i]);
      }
    }
    tables_.labellings.push_back(labels_);
    tables_.tree_scores.push_back(scores_);
  }

  static float log_of(std::size_t count) { return std::log(static_cast<float>(count)); }

  void add_labelling(Run run) {
    const auto labels = counts_.labels[run[0].labels];
    const float both = log_of(run.size());
    const float source = log_of(source_rules_->get(counts_.halves[run[0].labels].source, 0));
    const float target = log_of(counts_.target_rule_count(run[0]));
    labels_.insert(labels_.end(), labels.begin(), labels.end());
    scores_.push_back({source - log_of(heads_.source[labels.back().source]),
                       target - log_of(heads_.target[labels.back().target]), both - source, both - target});
  }

  RuleCounts& counts_;
  const HeadCounts& heads_;
  const LinkFrequencies& lexical_;
  const ScoringOptions& options_;
  Tables& tables_;
  /// The bundles after those of the tables.
  RuleTable recent_{Columns::names()};
  std::optional<WordScorer> words_;
  Interner<Placement> layouts_;
  std::map<LabelPair, std::uint32_t> rare_labels_;

  // Of the source side at hand:
  std::span<const Symbol> source_;
  const IdMap<std::uint32_t>* source_rules_ = nullptr;
  std::vector<Entry> entries_;

  // Scratch:
  std::vector<Run> runs_;
  IdMap<std::uint32_t> tally_;
  std::vector<Placement> layout_;
  std::vector<Symbol> side_;
  std::vector<LabelPair> labels_;
  std::vector<TreeScores> scores_;
};

}  // namespace detail
}  // namespace graft::transfer
