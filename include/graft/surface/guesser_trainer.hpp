// Learns a WordGuesser from word-aligned text alone, with no list for any language.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "graft/align/bitext.hpp"
#include "graft/core/id_map.hpp"
#include "graft/core/link.hpp"
#include "graft/surface/word_guesser.hpp"

namespace graft {

namespace detail {

class GuesserTrainer {
 public:
  template <LinkRows Rows>
  static WordGuesser train(const Bitext& bitext, const Rows& links) {
    GuesserTrainer trainer(bitext);
    trainer.learn_glosses(links);
    trainer.learn_analogies();
    trainer.learn_joins(links);
    return std::move(trainer.made_);
  }

 private:
  using Made = WordGuesser;
  static constexpr std::size_t most_glosses = 3;
  static constexpr std::size_t most_joins = 4;
  /// More words than this share a stem only by chance.
  static constexpr std::size_t largest_family = 20;
  /// How many words must show a pattern.
  static constexpr std::uint32_t least_support = 3;

  /// Two words with one stem, and their translations. Without a known word, `base` is the word itself.
  struct Example {
    WordId ending;
    WordId known_ending;
    std::string_view base;
    std::string_view translation;
  };

  explicit GuesserTrainer(const Bitext& bitext) : bitext_(bitext) {
    made_.source_words_ = bitext.source_words;
    made_.target_words_ = bitext.target_words;
  }

  static float log_share(std::uint32_t part, std::uint32_t whole) {
    return std::log(static_cast<float>(part) / (static_cast<float>(whole) + 0.5F));
  }

  /// Pairs are ranked in both directions, or an article would be many a noun's best.
  template <LinkRows Rows>
  void learn_glosses(const Rows& links) {
    IdMap<std::uint32_t> pairs;
    std::vector<std::uint32_t> sources(bitext_.source_words.size());
    std::vector<std::uint32_t> targets(bitext_.target_words.size());
    for (std::size_t pair = 0; pair < bitext_.size(); ++pair) {
      for (const WordId word : bitext_.source[pair]) ++sources[word];
      for (const WordId word : bitext_.target[pair]) ++targets[word];
      for (const Link link : Links(links[pair]))
        ++pairs[pack_pair(bitext_.source[pair][link.source], bitext_.target[pair][link.target])];
    }
    struct Ranked {
      double affinity;
      Made::Gloss gloss;
    };
    std::vector<std::vector<Ranked>> rows(sources.size());
    pairs.for_each([&](std::uint64_t key, std::uint32_t count) {
      const auto source = static_cast<WordId>(key >> 32U);
      const auto target = static_cast<WordId>(key);
      auto& row = rows[source];
      row.push_back({count * (count / std::sqrt(targets[target])),
                     {target, log_share(std::min(count, sources[source]), sources[source])}});
      std::ranges::sort(row, {}, [](const Ranked& one) { return std::pair(-one.affinity, one.gloss.word); });
      row.resize(std::min(row.size(), most_glosses));
    });
    for (const auto& row : rows) {
      std::vector<Made::Gloss> kept;
      for (const Ranked& one : row) {
        if (one.affinity * 10 >= row.front().affinity) kept.push_back(one.gloss);
      }
      made_.glosses_.push_back(kept);
    }
  }

  std::vector<Example> list_examples() {
    struct Member {
      std::string_view ending;
      std::string_view translation;
    };
    std::map<std::string_view, std::vector<Member>> families;
    std::vector<Example> examples;
    for (WordId id = 0; id < bitext_.source_words.size(); ++id) {
      const std::string_view word = bitext_.source_words.spell(id);
      if (shape_of(word) != TokenShape::letters || made_.glosses_[id].empty()) continue;
      const std::string_view translation = bitext_.target_words.spell(made_.glosses_[id][0].word);
      Made::for_each_ending(word, [&](std::string_view stem, std::string_view ending) {
        families[stem].push_back({ending, translation});
        examples.push_back({made_.pieces_.add(ending), no_id, word, translation});
      });
    }
    for (const auto& [stem, members] : families) {
      if (members.size() > largest_family) continue;
      for (const Member& word : members) {
        for (const Member& known : members) {
          if (word.ending.substr(0, 1) == known.ending.substr(0, 1)) continue;
          examples.push_back({made_.pieces_.find(word.ending), made_.pieces_.find(known.ending),
                              known.translation, word.translation});
        }
      }
    }
    return examples;
  }

  /// What is left of two words past their common beginning; nothing unless that is a stem.
  static std::optional<std::pair<std::string_view, std::string_view>> change(std::string_view from,
                                                                             std::string_view to) {
    auto common = static_cast<std::size_t>(std::ranges::mismatch(from, to).in1 - from.begin());
    while (common > 0 && !(starts_character(from, common) && starts_character(to, common))) --common;
    if (from != to && common < Made::shortest_stem) return std::nullopt;
    if (std::max(from.size(), to.size()) > common + Made::longest_ending) return std::nullopt;
    return std::pair(from.substr(common), to.substr(common));
  }

  void learn_analogies() {
    std::vector<Example> examples = list_examples();
    const auto endings = [](const Example& one) { return std::pair(one.ending, one.known_ending); };
    std::ranges::sort(examples, {}, endings);
    std::vector<std::vector<Made::Analogy>> rows(made_.pieces_.size());
    for (auto first = examples.begin(); first != examples.end();) {
      const auto end = std::ranges::upper_bound(first, examples.end(), endings(*first), {}, endings);
      add_analogies({first, end}, rows[first->ending]);
      first = end;
    }
    for (const auto& row : rows) made_.analogies_.push_back(row);
  }

  /// The examples have the same two endings.
  void add_analogies(std::span<const Example> examples, std::vector<Made::Analogy>& row) {
    if (examples.size() < least_support) return;
    const Example& any = examples.front();
    std::map<std::pair<std::string_view, std::string_view>, std::uint32_t> changes;
    for (const Example& example : examples) {
      if (const auto found = change(example.base, example.translation)) ++changes[*found];
    }
    for (const auto& [sides, count] : changes) {
      const std::string_view from = sides.first;
      if (count < least_support) continue;
      if (any.known_ending == no_id && (from != made_.pieces_.spell(any.ending) || from == sides.second))
        continue;
      const auto chances = static_cast<std::uint32_t>(
          std::ranges::count_if(examples, [&](const Example& one) { return one.base.ends_with(from); }));
      if (count * 25 < chances) continue;
      row.push_back({any.known_ending, made_.pieces_.add(from), made_.pieces_.add(sides.second),
                     log_share(count, chances + 1)});
    }
  }

  /// The target words from the first to the last that a source word is linked to, if they are few.
  std::string linked_text(std::size_t pair, const Links& links, std::size_t position) const {
    std::size_t first = SIZE_MAX;
    std::size_t last = 0;
    for (const Link link : links) {
      if (link.source != position) continue;
      first = std::min<std::size_t>(first, link.target);
      last = std::max<std::size_t>(last, link.target);
    }
    std::vector<std::string_view> words;
    for (std::size_t at = first; at <= last && last - first < Made::most_words; ++at)
      words.push_back(bitext_.target_words.spell(bitext_.target[pair][at]));
    return join_tokens(words);
  }

  using JoinCounts = std::map<std::pair<std::string, bool>, std::uint32_t>;

  void count_joins(std::string_view first, std::string_view second, std::string_view text,
                   JoinCounts& counts) const {
    const auto count = [&](std::string_view left, std::string_view right, bool swaps) {
      const std::size_t ends = left.size() + right.size();
      if (text.size() >= ends && text.size() <= ends + Made::longest_ending && text.starts_with(left) &&
          text.ends_with(right))
        ++counts[{std::string(text.substr(left.size(), text.size() - ends)), swaps}];
    };
    for (const Made::Gloss& one : made_.glosses_of(first)) {
      for (const Made::Gloss& other : made_.glosses_of(second)) {
        count(bitext_.target_words.spell(one.word), bitext_.target_words.spell(other.word), false);
        count(bitext_.target_words.spell(other.word), bitext_.target_words.spell(one.word), true);
      }
    }
  }

  /// Each word is read where it first occurs.
  template <LinkRows Rows>
  void learn_joins(const Rows& links) {
    // Side by side is a way to join parts in any language.
    std::array<JoinCounts, 2> counts{JoinCounts{{{" ", false}, 1}}, JoinCounts{{{" ", false}, 1}}};
    std::array<std::uint32_t, 2> splits{1, 1};
    std::vector<bool> seen(bitext_.source_words.size());
    for (std::size_t pair = 0; pair < bitext_.size(); ++pair) {
      const auto source = bitext_.source[pair];
      for (std::size_t position = 0; position < source.size(); ++position) {
        const std::string_view word = bitext_.source_words.spell(source[position]);
        if (seen[source[position]] || !Made::is_ordinary(word)) continue;
        seen[source[position]] = true;
        made_.for_each_split(word, [&](std::string_view first, std::string_view second, Made::Seam seam) {
          if (!made_.knows(first) || !made_.knows(second)) return;
          ++splits[seam];
          count_joins(first, second, linked_text(pair, links[pair], position), counts[seam]);
        });
      }
    }
    for (const Made::Seam seam : {Made::hyphen, Made::closed}) {
      std::vector<Made::Join> row;
      for (const auto& [join, count] : counts[seam]) {
        if (count >= least_support || join == std::pair<std::string, bool>(" ", false))
          row.push_back(
              {made_.pieces_.add(join.first), join.second ? 1U : 0U, log_share(count, splits[seam])});
      }
      std::ranges::sort(row, {}, [](const Made::Join& one) {
        return std::tuple(-one.log_probability, one.infix, one.swaps);
      });
      made_.joins_.push_back(std::span(row).first(std::min(row.size(), most_joins)));
    }
  }

  const Bitext& bitext_;
  Made made_;
};

}  // namespace detail

/// `links` has a row for each pair of the bitext.
template <LinkRows Rows>
[[nodiscard]] WordGuesser train_word_guesser(const Bitext& bitext, const Rows& links) {
  detail::require_parallel(bitext.size(), std::size(links));
  return detail::GuesserTrainer::train(bitext, links);
}

}  // namespace graft
