// The source and the target parse tree of a translation.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "graft/search/translation.hpp"
#include "graft/systems/transfer/tree_models.hpp"

namespace graft::transfer {

/// The label of a word that stands in a rule beside other symbols: rules do not keep its part of speech.
inline constexpr std::string_view word_label = "_";

struct ParseTrees {
  /// A node for each rule, under a ROOT whose children are the pieces. A rule of one word is a leaf, and one
  /// that gives no words has no target node.
  PhraseTree source;
  PhraseTree target;
  /// How many partial translations were joined; 1 for a whole parse.
  std::size_t pieces = 0;
  /// Whether any parse covers the input, be it this translation's or not.
  bool parsed = false;
};

namespace detail {

class TreeReader {
 public:
  TreeReader(const Tables& tables, const Forest<Rule>& forest, const Translation& translation)
      : tables_(tables), forest_(forest), translation_(translation), nodes_(translation.steps.size()) {
    const TreeModels models(tables);
    const std::array<double, TreeModels::names.size()> weights{};
    FeatureValues unused(weights.data());
    for (auto index = static_cast<std::uint32_t>(nodes_.size()); index-- > 0;) {
      const Step& step = translation.steps[index];
      Node& node = nodes_[index];
      std::vector<LabelPair> below;
      below.reserve(node.tails.size());
      for (const std::uint32_t tail : node.tails) below.push_back(nodes_[tail].labels);
      node.labels = models.score(forest.rule(step.rule), below, unused);
      const auto positions = forest.positions(step.edge);
      if (!positions.empty()) node.begin = positions[0];
      if (!node.tails.empty()) node.begin = std::min(node.begin, nodes_[node.tails[0]].begin);
      if (step.parent == no_id) continue;
      nodes_[step.parent].tails.resize(forest.edge(translation.steps[step.parent].edge).arity);
      nodes_[step.parent].tails[step.tail] = index;
    }
  }

  PhraseTree read(bool source) const {
    PhraseTreeBuilder builder;
    builder.open(root_label);
    std::vector<Part> pending{{Part::step, 0}};
    while (!pending.empty()) {
      const Part part = pending.back();
      pending.pop_back();
      if (part.kind == Part::close) {
        builder.close();
      } else if (part.kind == Part::word) {
        builder.leaf(word_label, word(part.index, source));
      } else {
        const std::vector<Part> parts = source ? source_parts(part.index) : target_parts(part.index);
        const Occasion* occasion = rule(part.index).occasion();
        if (occasion == nullptr || occasion->kind == ChartStep::copy) {
          const LabelPair labels = nodes_[part.index].labels;
          const std::string_view label = tables_.labels.spell(source ? labels.source : labels.target);
          if (parts.size() == 1 && parts[0].kind == Part::word) {
            builder.leaf(label, word(parts[0].index, source));
            continue;
          }
          builder.open(label);
          pending.push_back({Part::close, 0});
        }
        pending.insert(pending.end(), parts.rbegin(), parts.rend());
      }
    }
    builder.close();
    return builder.finish();
  }

 private:
  struct Node {
    std::vector<std::uint32_t> tails;
    LabelPair labels;
    std::uint32_t begin = no_id;
  };
  struct Part {
    enum Kind { step, word, close } kind;
    std::uint32_t index;
  };

  const Rule& rule(std::uint32_t step) const { return forest_.rule(translation_.steps[step].rule); }
  std::string_view word(std::uint32_t position, bool source) const {
    return source ? forest_.sentence().word(position) : translation_.words[position];
  }

  std::vector<Part> source_parts(std::uint32_t step) const {
    std::vector<Part> parts;
    for (const std::uint32_t tail : nodes_[step].tails) parts.push_back({Part::step, tail});
    for (const std::uint32_t position : forest_.positions(translation_.steps[step].edge)) {
      parts.push_back({Part::word, position});
    }
    std::ranges::sort(parts, {}, [&](Part part) {
      return part.kind == Part::word ? part.index : nodes_[part.index].begin;
    });
    return parts;
  }

  std::vector<Part> target_parts(std::uint32_t step) const {
    std::vector<Part> parts;
    std::uint32_t position = translation_.steps[step].first_word;
    for (const Symbol symbol : rule(step).target()) {
      if (symbol.is_word()) {
        parts.push_back({Part::word, position++});
      } else {
        parts.push_back({Part::step, nodes_[step].tails[symbol.id()]});
        position = translation_.steps[parts.back().index].end_word;
      }
    }
    return parts;
  }

  const Tables& tables_;
  const Forest<Rule>& forest_;
  const Translation& translation_;
  std::vector<Node> nodes_;
};

}  // namespace detail

/// The translation comes from this forest, with NbestOptions::details, and the forest from these tables.
inline ParseTrees parse_trees(const Tables& tables, const Forest<Rule>& forest,
                              const Translation& translation) {
  if (translation.steps.empty()) throw UsageError("parse trees need a translation with its details");
  const detail::TreeReader reader(tables, forest, translation);
  const auto joins = std::ranges::count_if(translation.steps, [&](const Step& step) {
    const Occasion* occasion = forest.rule(step.rule).occasion();
    return occasion != nullptr && occasion->kind == ChartStep::next_piece;
  });
  return {reader.read(true), reader.read(false), static_cast<std::size_t>(joins) + 1,
          has_whole_parse(forest)};
}

}  // namespace graft::transfer
