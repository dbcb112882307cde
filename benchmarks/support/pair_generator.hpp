// Makes synthetic sentence pairs out of real ones, so that words and rules keep growing in number.
//
// Phrases are swapped for others of their kind, at any depth, which makes new treelets and templates. Content
// words are swapped with their translations, which makes new n-grams. Rare words give way to coined ones just
// often enough that the vocabulary goes on growing by Heaps' law.
#pragma once

#include <cmath>
#include <deque>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "graft/core/detail/random.hpp"
#include "support/swappable_pair.hpp"

namespace graft::bench {

class PairGenerator {
 public:
  /// Refers to the pairs. The vocabulary grows as the text's size to the power `heaps_power`.
  PairGenerator(const std::vector<ParsedPair>& real, double heaps_power, std::uint64_t seed)
      : real_(real), heaps_power_(heaps_power), random_(seed) {
    for (std::size_t pair = 0; pair < real.size(); ++pair) {
      for (const Site& site : sites_.emplace_back(find_sites(real[pair]))) {
        donors_[site.kind].emplace_back(pair, &site);
        donors_[site.kind_under_word].emplace_back(pair, &site);
      }
      for (const std::string_view word : tokens(real[pair].dependencies)) ++counts_[word];
    }
  }

  ParsedPair next() {
    const double times = 1 + static_cast<double>(made_) / static_cast<double>(real_.size());
    words_due_ = static_cast<double>(counts_.size()) * (std::pow(times, heaps_power_) - 1);
    pieces_.clear();
    words_.clear();
    target_length_ = 0;
    Piece& whole = add_piece(made_++ % real_.size(), nullptr, nullptr, nullptr);
    ParsedPair pair;
    copy_source(whole, whole.pair->source.root());
    pair.source = builder_.finish();
    copy_target(whole, whole.pair->target.root());
    pair.target = builder_.finish();
    for (const Piece& piece : pieces_) copy_arcs_and_links(piece, pair);
    for (Links& links : pair.links) std::ranges::sort(links);
    pair.dependencies = DependencyTree(words_);
    return pair;
  }

 private:
  // Set so that distinct trigrams go on growing by about the power that they do in the real text.
  static constexpr double phrase_swap_chance = 0.45;
  static constexpr double word_swap_chance = 0.4;
  static constexpr std::size_t rare_count = 10;
  static constexpr std::size_t longest = 100;

  using Translation = std::pair<std::string_view, std::string_view>;

  /// The part of a real pair that is in the new one: the whole, or the phrase `given` in the place `taken`.
  struct Piece {
    const ParsedPair* pair;
    const std::vector<Site>* sites;
    const Site* given;
    const Piece* host;
    const Site* taken;
    // By its own position, where a word went, or no_id; and each target word's new spelling, if any.
    std::vector<std::uint32_t> source_places;
    std::vector<std::uint32_t> target_places;
    std::vector<std::string_view> target_words;
  };

  bool chance(double probability) { return random_.symmetric() < 2 * probability - 1; }

  Piece& add_piece(std::size_t number, const Site* given, const Piece* host, const Site* taken) {
    const ParsedPair& pair = real_[number];
    return pieces_.emplace_back(Piece{&pair, &sites_[number], given, host, taken,
                                      std::vector(pair.source.word_count(), no_id),
                                      std::vector(pair.target.word_count(), no_id),
                                      std::vector<std::string_view>(pair.target.word_count())});
  }

  void copy_source(Piece& piece, std::uint32_t node) {
    const auto site = std::ranges::find(*piece.sites, node, &Site::source_node);
    if (site != piece.sites->end() && &*site != piece.given && words_.size() + pieces_.size() < longest &&
        chance(phrase_swap_chance)) {
      // A phrase from under the same word where there are several, as real words keep their company.
      const auto& near = donors_.at(site->kind_under_word);
      const auto& donors = near.size() > rare_count ? near : donors_.at(site->kind);
      const auto [number, given] = donors[random_.below(donors.size())];
      copy_source(add_piece(number, given, &piece, &*site), given->source_node);
    } else if (const PhraseTree& tree = piece.pair->source; tree.is_leaf(node)) {
      const std::uint32_t position = tree.span(node).begin;
      const DependencyTree& arcs = piece.pair->dependencies;
      piece.source_places[position] = words_.size();
      words_.push_back({choose_word(piece, position), arcs.label(position), 0, arcs.relation(position),
                        arcs.coarse_label(position)});
      builder_.leaf(tree.label(node), words_.back().word);
    } else {
      builder_.open(tree.label(node));
      for (const std::uint32_t child : tree.children(node)) copy_source(piece, child);
      builder_.close();
    }
  }

  std::string_view choose_word(Piece& piece, std::uint32_t position) {
    static const std::set<std::string_view> content{"NOUN", "PROPN", "VERB", "ADJ", "ADV"};
    const ParsedPair& pair = *piece.pair;
    const std::string_view word = pair.dependencies.word(position);
    const auto links = std::ranges::equal_range(pair.links[0], position, {}, &Link::source);
    if (links.size() != 1 || !content.contains(pair.dependencies.coarse_label(position))) return word;
    Translation chosen{word, pair.target.word(pair.target.leaves()[links.front().target])};
    std::vector<Translation>& uses = uses_[pair.dependencies.label(position)];
    if (counts_.at(word) <= rare_count && static_cast<double>(coined_.size()) < 2 * words_due_) {
      const std::string ending = '~' + std::to_string(coined_.size() / 2);
      chosen.first = coined_.emplace_back(std::string(chosen.first) + ending);
      chosen.second = coined_.emplace_back(std::string(chosen.second) + ending);
    } else if (!uses.empty() && chance(word_swap_chance)) {
      chosen = uses[random_.below(uses.size())];  // So the more a word has been used, the more it will be.
    }
    uses.push_back(chosen);
    piece.target_words[links.front().target] = chosen.second;
    return chosen.first;
  }

  void copy_target(Piece& piece, std::uint32_t node) {
    const auto guest = std::ranges::find_if(pieces_, [&](const Piece& other) {
      return other.host == &piece && other.taken->target_node == node;
    });
    if (guest != pieces_.end()) {
      copy_target(*guest, guest->given->target_node);
    } else if (const PhraseTree& tree = piece.pair->target; tree.is_leaf(node)) {
      const std::uint32_t position = tree.span(node).begin;
      piece.target_places[position] = target_length_++;
      const std::string_view changed = piece.target_words[position];
      builder_.leaf(tree.label(node), changed.empty() ? tree.word(node) : changed);
    } else {
      builder_.open(tree.label(node));
      for (const std::uint32_t child : tree.children(node)) copy_target(piece, child);
      builder_.close();
    }
  }

  /// From 1, and 0 for the root.
  static std::uint32_t head_of(const Piece& piece, std::uint32_t word) {
    if (piece.given != nullptr && word == piece.given->root_word)
      return head_of(*piece.host, piece.taken->root_word);
    const std::uint32_t head = piece.pair->dependencies.head(word);
    return head == no_id ? 0 : piece.source_places[head] + 1;
  }

  void copy_arcs_and_links(const Piece& piece, ParsedPair& made) {
    for (std::uint32_t word = 0; word < piece.source_places.size(); ++word) {
      if (piece.source_places[word] != no_id) words_[piece.source_places[word]].head = head_of(piece, word);
    }
    for (std::size_t file = 0; file < link_files.size(); ++file) {
      for (const Link link : piece.pair->links[file]) {
        const std::uint32_t source = piece.source_places[link.source];
        const std::uint32_t target = piece.target_places[link.target];
        if (source == no_id || target == no_id) continue;
        made.links[file].push_back({static_cast<std::uint16_t>(source), static_cast<std::uint16_t>(target)});
      }
    }
  }

  const std::vector<ParsedPair>& real_;
  double heaps_power_;
  detail::SeededRandom random_;
  std::deque<std::vector<Site>> sites_;
  std::unordered_map<std::string, std::vector<std::pair<std::size_t, const Site*>>> donors_;
  std::unordered_map<std::string_view, std::size_t> counts_;
  std::unordered_map<std::string_view, std::vector<Translation>> uses_;  // By tag.
  std::deque<std::string> coined_;                                       // A word, then its translation.
  std::size_t made_ = 0;
  double words_due_ = 0;

  // Of the pair at hand:
  std::deque<Piece> pieces_;
  std::vector<DependencyWord> words_;
  std::uint32_t target_length_ = 0;
  PhraseTreeBuilder builder_;
};

}  // namespace graft::bench
