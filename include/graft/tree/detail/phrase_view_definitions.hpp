// The longer functions of tree/phrase_view.hpp.
#pragma once

#include "graft/tree/phrase_view.hpp"

namespace graft::detail {

GRAFT_DEFINITION std::vector<std::vector<std::uint32_t>> projective_children(const DependencyTree& tree) {
  std::vector<std::vector<std::uint32_t>> children(tree.size());
  std::vector<WordSpan> spans(tree.size());
  for (const std::uint32_t node : tree.bottom_up()) {
    std::vector<std::uint32_t>& offered = children[node];
    std::ranges::sort(offered);
    WordSpan span{node, node + 1};
    auto first = std::ranges::lower_bound(offered, node);
    auto last = first;
    while (first != offered.begin() && spans[first[-1]].end == span.begin) span.begin = spans[*--first].begin;
    while (last != offered.end() && spans[*last].begin == span.end) span.end = spans[*last++].end;
    spans[node] = span;
    if (node == tree.root()) continue;
    std::vector<std::uint32_t>& above = children[tree.head(node)];
    above.push_back(node);
    above.insert(above.end(), offered.begin(), first);
    above.insert(above.end(), last, offered.end());
    offered = std::vector(first, last);
  }
  return children;
}

GRAFT_DEFINITION PhraseLayers::PhraseLayers(const DependencyTree& tree)
    : tree_(tree), tops_(tree.size()), highest_(tree.size(), Layer::base) {
  for (std::uint32_t node = 0; node < tree.size(); ++node) kinds_.push_back(kind_of(tree, node));
  for (std::uint32_t node = 0; node < tree.size(); ++node) {
    roles_.push_back(node == tree.root() ? WordRole::modifier : role_of(tree, kinds_, node));
  }
  const auto dependents = projective_children(tree);
  for (const std::uint32_t node : tree.bottom_up()) project(node, dependents[node]);
  phrases_.push_back({std::string(root_label), {}, {tops_[tree.root()]}});
}

GRAFT_DEFINITION std::string_view PhraseLayers::base_label(std::uint32_t head) const {
  switch (kinds_[head]) {
    case WordKind::noun:
    case WordKind::number:
    case WordKind::determiner:
      return "NP";
    case WordKind::verb:
    case WordKind::auxiliary:
      return "VP";
    case WordKind::adjective:
      return "ADJP";
    case WordKind::adverb:
      return "ADVP";
    case WordKind::adposition:
      return "PP";
    default:
      return "XP";
  }
}

GRAFT_DEFINITION PhraseLayers::Level PhraseLayers::own_level(std::uint32_t head, std::uint32_t node,
                                                             bool has_auxiliary,
                                                             std::uint32_t& auxiliaries) const {
  const bool verbal = is_verbal(kinds_[head]);
  // A verb, or an adposition that heads its object, takes its complements in the base phrase.
  const Layer inner = verbal || kinds_[head] == WordKind::adposition ? Layer::base : Layer::modifiers;
  switch (roles_[node]) {
    case WordRole::modifier:
      return {node < head && kinds_[node] == WordKind::adverb ? Layer::base : inner};
    case WordRole::adjunct:
      return {has_auxiliary && kinds_[head] == WordKind::noun ? Layer::auxiliary : inner};
    case WordRole::adposition:
      return {Layer::adposition};
    case WordRole::auxiliary:
      return {Layer::auxiliary, auxiliaries++};
    case WordRole::subject:
      return {Layer::subject};
    case WordRole::subordinator:
      return {Layer::subordinator};
    case WordRole::conjunct:  // Like joins like: a conjunct without a subject shares the head's.
      return {std::max(highest_[node], inner), conjunct_rank};
    case WordRole::parataxis:
      return {Layer::subject, node < head && highest_[node] < Layer::subject ? 0 : conjunct_rank};
    case WordRole::coordinator:  // Older schemes hang it on the first conjunct, before the others.
      return node < head ? Level{Layer::coordinator} : Level{inner, conjunct_rank};
    default:
      return {};
  }
}

GRAFT_DEFINITION void PhraseLayers::assign_levels(std::uint32_t head, std::span<Attachment> side,
                                                  bool has_auxiliary) const {
  Level reached;
  std::uint32_t auxiliaries = 0;
  for (Attachment& attachment : side) {
    reached = std::max(reached, own_level(head, attachment.node, has_auxiliary, auxiliaries));
    attachment.level = reached;
  }
  // Punctuation goes with what it sets off, and at the edge around everything but a conjunction.
  const bool conjunction = reached.layer >= Layer::subordinator && side.front().node < head;
  Level outer = conjunction ? reached : Level{Layer::punctuation};
  for (std::size_t i = side.size(); i-- > 0;) {
    if (roles_[side[i].node] == WordRole::punctuation) side[i].level = outer;
    outer = side[i].level;
  }
}

GRAFT_DEFINITION std::vector<PhraseLayers::Attachment> PhraseLayers::attach(
    std::uint32_t head, std::span<const std::uint32_t> dependents) const {
  std::vector<Attachment> attachments;
  bool has_auxiliary = false;
  std::size_t before = 0;
  for (const std::uint32_t node : dependents) {
    attachments.push_back({{}, node});
    has_auxiliary = has_auxiliary || roles_[node] == WordRole::auxiliary;
    before += node < head ? 1 : 0;
  }
  const auto left = std::span(attachments).first(before);
  std::ranges::reverse(left);
  assign_levels(head, left, has_auxiliary);
  assign_levels(head, std::span(attachments).subspan(before), has_auxiliary);
  std::ranges::sort(attachments);
  return attachments;
}

GRAFT_DEFINITION void PhraseLayers::project(std::uint32_t head, std::span<const std::uint32_t> dependents) {
  tops_[head] = phrases_.size();
  phrases_.push_back(
      {std::string(tree_.label(head).empty() ? "X" : tree_.label(head)), tree_.word(head), {}});
  std::string label(base_label(head));
  if (dependents.empty() && (kinds_[head] == WordKind::particle || !stands_as_phrase(roles_[head]))) return;

  const std::vector<Attachment> attachments = attach(head, dependents);
  std::span<const Attachment> rest = attachments;
  for (Level level;; level = rest.front().level) {
    const auto count = static_cast<std::size_t>(std::ranges::count(rest, level, &Attachment::level));
    if (level.rank != conjunct_rank) relabel(label, level.layer);
    if (level.layer < Layer::coordinator && level.rank != conjunct_rank) highest_[head] = level.layer;
    wrap(head, label, rest.first(count));
    rest = rest.subspan(count);
    if (rest.empty()) return;
  }
}

GRAFT_DEFINITION bool PhraseLayers::stands_as_phrase(WordRole role) {
  using enum WordRole;
  return role == modifier || role == adjunct || role == subject || role == conjunct || role == parataxis;
}

GRAFT_DEFINITION void PhraseLayers::relabel(std::string& label, Layer layer) {
  if (layer == Layer::adposition) label = "PP";
  if (layer == Layer::auxiliary) label = "VP";
  if (layer == Layer::subject) label = "S";
  if (layer == Layer::subordinator) label = "SBAR";
  if (layer == Layer::coordinator) label += "-CC";
}

GRAFT_DEFINITION void PhraseLayers::wrap(std::uint32_t head, const std::string& label,
                                         std::span<const Attachment> attachments) {
  Phrase phrase{label, {}, {}};
  for (const Attachment& attachment : attachments) {
    if (attachment.node < head) phrase.children.push_back(tops_[attachment.node]);
  }
  phrase.children.push_back(tops_[head]);
  for (const Attachment& attachment : attachments) {
    if (attachment.node > head) phrase.children.push_back(tops_[attachment.node]);
  }
  tops_[head] = phrases_.size();
  phrases_.push_back(std::move(phrase));
}

}  // namespace graft::detail
