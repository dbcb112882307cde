// The phrase pairs of one sentence pair: the aligned nodes and, beyond the paper, all spans that the links
// keep together (Och and Ney 2004), labelled where they are constituents.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/systems/transfer/labels.hpp"
#include "graft/systems/transfer/phrase_alignment.hpp"

namespace graft::transfer::detail {

inline void add_labels(const PhraseTree& tree, Vocabulary& labels) {
  for (std::uint32_t node = 0; node < proper_size(tree); ++node) {
    if (labels.add(tree.label(node)) >= max_labels)
      throw UsageError("the trees have more than 32768 different labels");
  }
}

/// One side of a training pair, whose labels have been added.
class LabelledSide {
 public:
  LabelledSide(const PhraseTree& tree, std::span<const WordId> words, const Vocabulary& labels)
      : tree_(tree), words_(words), tops_(words.size() * words.size(), none) {
    for (std::uint32_t node = 0; node < proper_size(tree); ++node) {
      labels_.push_back(static_cast<std::uint16_t>(labels.find(tree.label(node))));
      tops_[index(tree.span(node))] = labels_.back();
    }
  }

  const PhraseTree& tree() const { return tree_; }
  std::span<const WordId> words() const { return words_; }
  std::uint32_t size() const { return tree_.word_count(); }
  std::uint16_t label(std::uint32_t node) const { return labels_[node]; }
  bool is_constituent(WordSpan span) const { return tops_[index(span)] != none; }
  /// Of the highest node with this span, or loose_label.
  std::uint16_t label(WordSpan span) const { return is_constituent(span) ? tops_[index(span)] : 0; }

 private:
  static constexpr std::uint16_t none = UINT16_MAX;
  std::size_t index(WordSpan span) const { return span.begin * words_.size() + span.end - 1; }

  const PhraseTree& tree_;
  std::span<const WordId> words_;
  std::vector<std::uint16_t> labels_;
  std::vector<std::uint16_t> tops_;
};

struct AlignedPair {
  LabelledSide source;
  LabelledSide target;
  std::span<const Link> sure;
  std::span<const Link> links;
};

struct PhrasePair {
  WordSpan source;
  WordSpan target;
  LabelPair labels;
  bool aligned_nodes = false;
  /// The side begins and ends with a linked word.
  bool tight_source = false;
  bool tight_target = false;
};

class PhrasePairs {
 public:
  /// With `merge`, pairs of nodes with the same spans count as one, under their highest labels.
  PhrasePairs(const AlignedPair& sentence, bool merge) : sentence_(sentence) {
    const LabelledSide& source = sentence.source;
    const LabelledSide& target = sentence.target;
    for (const NodePair nodes : align_phrases(source.tree(), target.tree(), sentence.sure, sentence.links)) {
      const WordSpan from = source.tree().span(nodes.source);
      const WordSpan to = target.tree().span(nodes.target);
      if (!seen_.insert(key(from, to), true).second && merge) continue;
      const LabelPair labels = merge ? LabelPair{source.label(from), target.label(to)}
                                     : LabelPair{source.label(nodes.source), target.label(nodes.target)};
      pairs_.push_back({from, to, labels, true});
    }
  }

  /// Adds the other spans of up to `max_words` source words, and the source constituents of any length.
  void add_loose(std::size_t max_words) {
    from_source_.assign(sentence_.source.size(), nowhere);
    from_target_.assign(sentence_.target.size(), nowhere);
    for (const Link link : sentence_.links) {
      widen(from_source_[link.source], {link.target, link.target + 1U});
      widen(from_target_[link.target], {link.source, link.source + 1U});
    }
    for (std::uint32_t begin = 0; begin < from_source_.size(); ++begin) {
      WordSpan image = nowhere;
      for (WordSpan span{begin, begin + 1}; span.end <= from_source_.size(); ++span.end) {
        widen(image, from_source_[span.end - 1]);
        if (image == nowhere || (span.size() > max_words && !sentence_.source.is_constituent(span))) continue;
        const auto returns = [&](WordSpan back) { return back == nowhere || holds(span, back); };
        if (std::ranges::all_of(std::span(from_target_).subspan(image.begin, image.size()), returns)) {
          add_with_margins(span, image);
        }
      }
    }
  }

  /// The aligned nodes come first, each after those under it.
  const std::vector<PhrasePair>& all() const { return pairs_; }

 private:
  static constexpr WordSpan nowhere{no_id, 0};
  /// The most unlinked words that a target side gains at each end.
  static constexpr std::uint32_t margin = 2;

  static void widen(WordSpan& span, WordSpan other) {
    span = {std::min(span.begin, other.begin), std::max(span.end, other.end)};
  }
  static std::uint64_t key(WordSpan source, WordSpan target) {
    return pack_pair(source.begin << 16U | source.end, target.begin << 16U | target.end);
  }

  void add_with_margins(WordSpan span, WordSpan image) {
    WordSpan widest = image;
    while (widest.begin > 0 && image.begin - widest.begin < margin &&
           from_target_[widest.begin - 1] == nowhere) {
      --widest.begin;
    }
    while (widest.end < from_target_.size() && widest.end - image.end < margin &&
           from_target_[widest.end] == nowhere) {
      ++widest.end;
    }
    const bool tight = from_source_[span.begin] != nowhere && from_source_[span.end - 1] != nowhere;
    for (std::uint32_t begin = widest.begin; begin <= image.begin; ++begin) {
      for (WordSpan target{begin, image.end}; target.end <= widest.end; ++target.end) {
        if (!seen_.insert(key(span, target), true).second) continue;
        const LabelPair labels{sentence_.source.label(span), sentence_.target.label(target)};
        pairs_.push_back({span, target, labels, false, tight, target == image});
      }
    }
  }

  const AlignedPair& sentence_;
  std::vector<PhrasePair> pairs_;
  IdMap<bool> seen_;
  // By word, the span of the words that it is linked to:
  std::vector<WordSpan> from_source_;
  std::vector<WordSpan> from_target_;
};

}  // namespace graft::transfer::detail
