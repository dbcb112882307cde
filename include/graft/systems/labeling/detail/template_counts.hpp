// Counts pairs of left-hand and right-hand templates, and makes the table of them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "graft/extract/discounting.hpp"
#include "graft/extract/ghkm_links.hpp"
#include "graft/systems/labeling/detail/templates.hpp"

namespace graft::labeling::detail {

class TemplateCounts {
 public:
  using RuleLinker = graft::detail::RuleLinker;

  void add(const PhraseTree& tree, const GhkmRule& rule, std::span<const WordId> source,
           std::span<const WordId> target, const RuleLinker& linker) {
    symbols_.clear();
    for (const std::uint32_t node : rule.nodes) {
      if (std::ranges::binary_search(rule.variables, node)) {
        symbols_.push_back(slot);
      } else if (tree.is_leaf(node)) {
        symbols_.push_back(Symbol::word(source[tree.span(node).begin]));
      }
    }
    make_template(symbols_, template_);
    const std::uint32_t left = lefts_.add(template_);
    make_template(rule.target, template_);
    symbols_.clear();
    for (Symbol& symbol : template_) {
      if (symbol.is_word()) symbols_.push_back(std::exchange(symbol, Symbol::word(target[symbol.id()])));
    }
    Pair& pair = find_pair(left, rights_.add(template_));
    const RuleLinker::Weights lexical = linker.weights(rule);
    if (pair.count++ == 0 ||
        lexical.forward + lexical.backward > pair.lexical.forward + pair.lexical.backward) {
      linker.read_links(rule, symbols_, links_);
      pair.links = link_sets_.add(links_);
      pair.lexical = lexical;
    }
  }

  /// Gives each word its glosses as templates too, since it may have been seen only inside larger rules.
  void add_glosses(const RaggedArray<graft::detail::Gloss>& glosses) {
    for (WordId word = 0; word < glosses.size(); ++word) {
      for (const auto& gloss : glosses[word]) {
        Pair& pair = find_pair(lefts_.add(std::array{Symbol::word(word)}),
                               rights_.add(std::array{Symbol::word(gloss.word)}));
        if (pair.count > 0) continue;
        pair.links = link_sets_.add(std::array{Link{}});
        pair.lexical = {gloss.forward, gloss.backward};
      }
    }
  }

  /// Keeps the `most` frequent templates of each left-hand one, which gets a classifier if it was seen
  /// `least_examples` times.
  Templates build(Vocabulary source_words, std::size_t most, std::size_t least_examples) && {
    Templates templates{std::move(source_words),
                        {},
                        RuleTable({TemplateScores::names.begin(), TemplateScores::names.end()}),
                        {}};
    PagedVector<float> right_totals(rights_.size());
    for (const Pair& pair : pairs_) right_totals[pair.right] += pair.mass();
    std::ranges::sort(pairs_, {},
                      [](const Pair& pair) { return std::tuple(pair.left, -pair.mass(), pair.right); });
    float singletons = 1;
    float rules = 2;
    for (std::span<const Pair> rest = pairs_; !rest.empty();) {
      const std::span<const Pair> all(rest.begin(),
                                      std::ranges::upper_bound(rest, rest.front().left, {}, &Pair::left));
      rest = rest.subspan(all.size());
      float total = 0;
      std::uint32_t seen = 0;
      for (const Pair& pair : all) {
        total += pair.mass();
        seen += pair.count;
      }
      const auto kept = all.first(std::min(most, all.size()));
      for (const Pair& pair : kept) {
        const TemplateScores scores{std::log(pair.mass() / total),
                                    std::log(pair.mass() / (right_totals[pair.right] + 1)),
                                    pair.lexical.forward,
                                    pair.lexical.backward,
                                    1 / static_cast<float>(std::max(pair.count, 1U)),
                                    pair.count == 0 ? 1.0F : 0.0F};
        templates.right.add_rule({rights_[pair.right], scores.row(), link_sets_[pair.links]});
      }
      templates.left.add(lefts_[all.front().left], templates.right.close_bundle());
      templates.classifier_of.push_back(
          kept.size() > 1 && seen >= least_examples ? templates.classifier_count++ : no_id);
      singletons += seen == 1 ? 1 : 0;
      rules += static_cast<float>(seen);
    }
    // Good-Turing gives the chance of a new template. The word-by-word guess at it is then seldom right.
    templates.unseen_cost = wrong_guess_cost - std::log(singletons / rules);
    return templates;
  }

 private:
  static constexpr float wrong_guess_cost = 3;

  struct Pair {
    std::uint32_t left = 0;
    std::uint32_t right = 0;
    std::uint32_t count = 0;
    std::uint32_t links = 0;
    RuleLinker::Weights lexical{};

    /// The count, discounted and smoothed towards the lexical weight.
    float mass() const {
      constexpr double discount = 0.7;
      return static_cast<float>(discounted_count(count, discount, discount, lexical.forward));
    }
  };

  Pair& find_pair(std::uint32_t left, std::uint32_t right) {
    const auto [number, fresh] =
        numbers_.insert(pack_pair(left, right), static_cast<std::uint32_t>(pairs_.size()));
    if (fresh) pairs_.push_back({left, right});
    return pairs_[number];
  }

  Interner<Symbol> lefts_;
  Interner<Symbol> rights_;
  Interner<Link> link_sets_;
  IdMap<std::uint32_t> numbers_;
  PagedVector<Pair> pairs_;
  std::vector<Symbol> symbols_;
  std::vector<Symbol> template_;
  Links links_;
};

}  // namespace graft::labeling::detail
