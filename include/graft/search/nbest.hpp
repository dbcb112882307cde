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
  SpelledGraph() = default;
  SpelledGraph(const SearchGraph& graph, const Forest<R>& forest) : graph_(&graph), forest_(&forest) {}

  std::size_t node_count() const { return graph_->node_count(); }
  auto incoming(HypothesisId id) const { return graph_->incoming(id); }
  auto tails(ArcId id) const { return graph_->tails(id); }
  double weight(ArcId id) const { return graph_->weight(id); }
  double best_score(HypothesisId id) const { return graph_->best_score(id); }

  /// 0 for the arcs into the goal, which have no rule.
  std::uint32_t target_number(ArcId id) const { return graph_->arc(id).rule + 1; }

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
  const SearchGraph* graph_ = nullptr;
  const Forest<R>* forest_ = nullptr;
  mutable IdMap<std::span<const Symbol>> copies_;
  mutable Arena arena_;
};

/// Keeps its memory between sentences. Translations share most of their parts, so each part is read once.
template <Rule R, FeatureSetFor<R> Features>
class NbestReader {
 public:
  /// Calls `visit` for each translation, best first. One object is filled again for each.
  template <std::invocable<const Translation&> Visit>
  void read(BeamSearch<R, Features>& search, const Forest<R>& forest, const NbestOptions& options,
            const Visit& visit) {
    search_ = &search;
    forest_ = &forest;
    details_ = options.details;
    width_ = search.features().names().size();
    graph_ = {search.graph(), forest};
    kbest_.restart(graph_, options.distinct && options.size > 1 ? Distinct::strings : Distinct::derivations);
    arc_values_.assign(search.graph().arc_count(), nullptr);
    values_.clear();
    parts_.clear();
    words_.clear();
    open_.clear();
    spelled_.clear();

    // Listing them all first keeps one set of tables in the cache at a time.
    std::size_t count = 0;
    while (count < options.size && kbest_.get(search.graph().goal(), count)) ++count;
    for (std::size_t rank = 0; rank < count; ++rank) {
      fill(*kbest_.get(search.graph().goal(), rank), translation_);
      visit(std::as_const(translation_));
    }
  }

 private:
  using Values = Eigen::Map<Eigen::VectorXd>;

  /// A derivation that has been read: its place in `words_`, and the sum of its feature values.
  struct Part {
    std::size_t first_word = 0;
    std::size_t end_word = 0;
    double* values = nullptr;
  };
  struct Frame {
    Derivation derivation;
    std::span<const Symbol> target;
    std::size_t first_word;
    std::uint32_t next;
    std::uint32_t step;
  };

  void fill(const Derivation& whole, Translation& translation) {
    sentence_start_ = words_.size();
    steps_.clear();
    links_.clear();
    const Derivation top = kbest_.tail(whole, 0);
    enter(top, 0);
    while (!open_.empty()) {
      Frame& frame = open_.back();
      if (frame.next == frame.target.size()) {
        leave(frame);
        open_.pop_back();
      } else if (const Symbol symbol = frame.target[frame.next++]; symbol.is_variable()) {
        enter(kbest_.tail(frame.derivation, symbol.id()), symbol.id());
      } else {
        if (details_) link(frame);
        words_.push_back(symbol.id());
      }
    }
    translation.score = whole.score;
    translation.features = values(arc_values(whole.edge)) + values(parts_[top.id].values);
    translation.words.resize(word_count());
    spelled_.resize(word_count(), no_id);
    for (std::size_t i = 0; i < spelled_.size(); ++i) {
      const WordId word = words_[sentence_start_ + i];
      if (std::exchange(spelled_[i], word) != word) translation.words[i] = forest_->spell(word);
    }
    std::ranges::sort(links_);
    translation.alignment = links_;
    translation.steps = steps_;
  }

  std::uint32_t word_count() const { return static_cast<std::uint32_t>(words_.size() - sentence_start_); }

  void enter(const Derivation& derivation, std::uint32_t tail) {
    if (derivation.id >= parts_.size()) parts_.resize(derivation.id + 1);
    const auto step = static_cast<std::uint32_t>(steps_.size());
    if (details_) {
      const auto& arc = search_->graph().arc(derivation.edge);
      steps_.push_back(
          {arc.edge, arc.rule, open_.empty() ? no_id : open_.back().step, tail, word_count(), 0});
    } else if (const Part& part = parts_[derivation.id]; part.values != nullptr) {
      const std::size_t end = words_.size();
      words_.resize(end + part.end_word - part.first_word);
      std::copy(words_.data() + part.first_word, words_.data() + part.end_word, words_.data() + end);
      return;
    }
    open_.push_back({derivation, graph_.target(derivation.edge), words_.size(), 0, step});
  }

  void leave(const Frame& frame) {
    if (details_) steps_[frame.step].end_word = word_count();
    Part& part = parts_[frame.derivation.id];
    if (part.values != nullptr) return;
    part = {frame.first_word, words_.size(), values_.allocate<double>(width_).data()};
    values(part.values) = values(arc_values(frame.derivation.edge));
    for (const Symbol symbol : frame.target) {
      if (symbol.is_word()) continue;
      values(part.values) += values(parts_[kbest_.tail(frame.derivation, symbol.id()).id].values);
    }
  }

  void link([[maybe_unused]] const Frame& frame) {
    if constexpr (LinkedRule<R>) {
      const Step& step = steps_[frame.step];
      const auto positions = forest_->positions(step.edge);
      for (const Link link : forest_->rule(step.rule).links()) {
        if (link.target + 1U != frame.next || link.source >= positions.size()) continue;
        links_.push_back(
            {static_cast<std::uint16_t>(positions[link.source]), static_cast<std::uint16_t>(word_count())});
      }
    }
  }

  Values values(double* first) const { return {first, static_cast<Eigen::Index>(width_)}; }

  double* arc_values(ArcId arc) {
    double*& first = arc_values_[arc];
    if (first == nullptr) {
      first = values_.allocate<double>(width_).data();
      values(first).setZero();
      search_->add_values(arc, {first, width_});
    }
    return first;
  }

  BeamSearch<R, Features>* search_ = nullptr;
  const Forest<R>* forest_ = nullptr;
  bool details_ = false;
  std::size_t width_ = 0;
  SpelledGraph<R> graph_;
  KBest<SpelledGraph<R>> kbest_;
  std::vector<double*> arc_values_;
  Arena values_;
  /// By derivation.
  std::vector<Part> parts_;
  /// Of all translations so far, end to end.
  std::vector<WordId> words_;
  // The translation in hand:
  Translation translation_;
  /// The ids of its words.
  std::vector<WordId> spelled_;
  std::size_t sentence_start_ = 0;
  std::vector<Frame> open_;
  std::vector<Step> steps_;
  Links links_;
};

}  // namespace detail

/// The best translations, best first, of the forest that `search` last ran on; none if it has no derivation.
template <Rule R, FeatureSetFor<R> Features>
std::vector<Translation> read_nbest(BeamSearch<R, Features>& search, const Forest<R>& forest,
                                    const NbestOptions& options = {}) {
  std::vector<Translation> translations;
  detail::NbestReader<R, Features>().read(
      search, forest, options, [&](const Translation& translation) { translations.push_back(translation); });
  return translations;
}

}  // namespace graft
