// Reads the best translations out of a finished beam search. Feature vectors are built only here.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "graft/search/beam_search.hpp"
#include "graft/search/kbest.hpp"
#include "graft/search/translation.hpp"

namespace graft {

namespace detail {

/// The search graph as a SpellingHypergraph. It copies the target side of each arc that k-best visits, so
/// that a user's rule may give its own as any range.
template <Rule R>
class SpelledGraph {
 public:
  SpelledGraph(const SearchGraph& graph, const Forest<R>& forest) : graph_(&graph), forest_(&forest) {}

  std::size_t node_count() const { return graph_->node_count(); }
  auto incoming(HypothesisId id) const { return graph_->incoming(id); }
  auto tails(ArcId id) const { return graph_->tails(id); }
  double weight(ArcId id) const { return graph_->weight(id); }
  double best_score(HypothesisId id) const { return graph_->best_score(id); }

  std::span<const Symbol> target(ArcId id) const {
    static constexpr std::array whole{Symbol::variable(0)};
    const std::uint32_t rule = graph_->arc(id).rule;
    if (rule == no_id) return whole;
    using Target = decltype(forest_->rule(rule).target());
    if constexpr (std::ranges::borrowed_range<Target> &&
                  std::convertible_to<Target, std::span<const Symbol>>) {
      return forest_->rule(rule).target();
    } else {
      auto [copy, fresh] = copies_.insert(rule, {});
      if (fresh) {
        std::vector<Symbol> symbols;
        for (const Symbol symbol : forest_->rule(rule).target()) symbols.push_back(symbol);
        copy = arena_.copy(symbols);
      }
      return copy;
    }
  }

 private:
  const SearchGraph* graph_;
  const Forest<R>* forest_;
  mutable IdMap<std::span<const Symbol>> copies_;
  mutable Arena arena_;
};

template <Rule R, FeatureSetFor<R> Features>
class NbestReader {
 public:
  NbestReader(BeamSearch<R, Features>& search, const Forest<R>& forest, const NbestOptions& options)
      : search_(search),
        forest_(forest),
        details_(options.details),
        width_(search.features().names().size()),
        graph_(search.graph(), forest),
        kbest_(graph_, options.distinct && options.size > 1 ? Distinct::strings : Distinct::derivations) {}

  std::optional<Translation> get(std::size_t rank) {
    const auto whole = kbest_.get(search_.graph().goal(), rank);
    if (!whole) return std::nullopt;
    Translation translation;
    translation.score = whole->score;
    translation.features = values(whole->edge);
    words_.clear();
    steps_.clear();
    links_.clear();
    enter(kbest_.tail(*whole, 0), 0, translation);
    while (!open_.empty()) {
      Frame& frame = open_.back();
      if (frame.next == frame.target.size()) {
        if (details_) steps_[frame.step].end_word = word_count();
        open_.pop_back();
      } else if (const Symbol symbol = frame.target[frame.next++]; symbol.is_variable()) {
        enter(kbest_.tail(frame.derivation, symbol.id()), symbol.id(), translation);
      } else {
        if (details_) link(frame);
        words_.push_back(symbol.id());
      }
    }
    translation.words.reserve(words_.size());
    for (const WordId word : words_) translation.words.emplace_back(forest_.spell(word));
    std::ranges::sort(links_);
    translation.alignment = links_;
    translation.steps = steps_;
    return translation;
  }

 private:
  struct Frame {
    Derivation derivation;
    std::span<const Symbol> target;
    std::uint32_t next;
    std::uint32_t step;
  };

  std::uint32_t word_count() const { return static_cast<std::uint32_t>(words_.size()); }

  void enter(const Derivation& derivation, std::uint32_t tail, Translation& translation) {
    translation.features += values(derivation.edge);
    const auto step = static_cast<std::uint32_t>(steps_.size());
    if (details_) {
      const auto& arc = search_.graph().arc(derivation.edge);
      steps_.push_back(
          {arc.edge, arc.rule, open_.empty() ? no_id : open_.back().step, tail, word_count(), 0});
    }
    open_.push_back({derivation, graph_.target(derivation.edge), 0, step});
  }

  void link([[maybe_unused]] const Frame& frame) {
    if constexpr (LinkedRule<R>) {
      const Step& step = steps_[frame.step];
      const auto positions = forest_.positions(step.edge);
      for (const Link link : forest_.rule(step.rule).links()) {
        if (link.target + 1U != frame.next || link.source >= positions.size()) continue;
        links_.push_back(
            {static_cast<std::uint16_t>(positions[link.source]), static_cast<std::uint16_t>(word_count())});
      }
    }
  }

  Eigen::Map<const Eigen::VectorXd> values(ArcId arc) {
    const auto [start, fresh] = value_start_.insert(arc, static_cast<std::uint32_t>(values_.size()));
    if (fresh) {
      values_.resize(start + width_);
      search_.add_values(arc, std::span(values_).subspan(start));
    }
    return {values_.data() + start, static_cast<Eigen::Index>(width_)};
  }

  BeamSearch<R, Features>& search_;
  const Forest<R>& forest_;
  bool details_;
  std::size_t width_;
  SpelledGraph<R> graph_;
  KBest<SpelledGraph<R>> kbest_;
  IdMap<std::uint32_t> value_start_;
  std::vector<double> values_;
  std::vector<Frame> open_;
  std::vector<WordId> words_;
  std::vector<Step> steps_;
  Links links_;
};

}  // namespace detail

/// The best translations, best first, of the forest that `search` last ran on; none if it has no derivation.
template <Rule R, FeatureSetFor<R> Features>
std::vector<Translation> read_nbest(BeamSearch<R, Features>& search, const Forest<R>& forest,
                                    const NbestOptions& options = {}) {
  detail::NbestReader<R, Features> reader(search, forest, options);
  std::vector<Translation> translations;
  while (translations.size() < options.size) {
    auto translation = reader.get(translations.size());
    if (!translation) break;
    translations.push_back(std::move(*translation));
  }
  return translations;
}

}  // namespace graft
