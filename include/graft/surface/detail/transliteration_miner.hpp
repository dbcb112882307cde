// Finds the transliterations among pairs of linked words, most of which are translations, and cuts each into
// pieces that correspond. As in Sajjad, Fraser and Schmid (2012), EM fits a mixture of two models. In one,
// each character of the first word is spelled as a segment of the second, which may be empty. The other, for
// noise, spells the second word from nothing. The first word should be in the script that needs fewer
// characters.
//
// A script may have thousands of characters, and a rare one could explain any target by learning it by heart.
// Each pair is therefore judged by the counts of all the other pairs alone.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/id_map.hpp"
#include "graft/core/paged_vector.hpp"
#include "graft/core/vocabulary.hpp"
#include "graft/surface/transliterator.hpp"

namespace graft::detail {

class TransliterationMiner {
 public:
  /// Characters of the first word and of the second that stand for each other. Neither side is empty.
  using Piece = std::array<std::string, 2>;

  /// Past this, more pairs would cost time and memory, and teach little.
  bool is_full() const { return arcs_.size() > most_arcs; }

  void add(std::string_view first, std::string_view second) {
    const std::vector<WordId> source = characters_.add_all(characters_of(first));
    const std::vector<std::string_view> target = characters_of(second);
    const std::size_t sources = source.size();
    const std::size_t targets = target.size();
    if (sources > longest_word || targets > longest_word || targets > sources * longest_segment ||
        targets == 0)
      return;
    const std::size_t longest = std::min(longest_segment, (targets + sources - 1) / sources + 2);
    for (const std::string_view character : target) {
      if (letters_.add(character) == letter_counts_.size()) letter_counts_.push_back(0);
      ++letter_counts_[letters_.find(character)];
    }
    const std::size_t first_arc = arcs_.size();
    const auto node = [&](std::size_t read, std::size_t written) {
      return static_cast<std::uint16_t>(read * (targets + 1) + written);
    };
    for (std::size_t read = 0; read < sources; ++read) {
      for (std::size_t begin = 0; begin <= std::min(targets, read * longest); ++begin) {
        for (std::size_t end = begin; end <= std::min(targets, begin + longest); ++end) {
          if (targets - end > (sources - read - 1) * longest) continue;
          const std::string_view text =
              begin == end ? "" : std::string_view(target[begin].begin(), target[end - 1].end());
          arcs_.push_back({unit_of(source[read], text), 0, 0, node(read, begin), node(read + 1, end)});
        }
      }
    }
    pairs_.push_back({first_arc, arcs_.size()});
    source_characters_ += static_cast<double>(sources);
  }

  /// Calls `visit` with the pieces of each pair that is likely to be a transliteration.
  template <std::invocable<const std::vector<Piece>&> Visit>
  void mine(const Visit& visit) {
    if (pairs_.empty()) return;
    character_counts_.resize(characters_.size());
    spell_segments_by_chance();
    for (int round = 0; round < rounds; ++round) {
      double mined = 0;
      for (Pair& pair : pairs_) mined += pair.posterior = refit(arcs_of(pair));
      prior_ = (mined + 1) / (static_cast<double>(pairs_.size()) + 2);
    }
    for (const Pair& pair : pairs_) {
      if (pair.posterior > least_posterior) visit(pieces_of(best_units(arcs_of(pair))));
    }
  }

 private:
  // In characters.
  static constexpr std::size_t longest_word = 24;
  static constexpr std::size_t longest_segment = 6;
  static constexpr std::size_t most_arcs = 4'000'000;
  static constexpr int rounds = 8;
  static constexpr double least_posterior = 0.7;
  /// How many counts' worth a character's segments lean on those of all characters, and those on chance.
  static constexpr double character_smoothing = 3;
  static constexpr double segment_smoothing = 1000;

  struct Unit {
    WordId character;
    WordId segment;
  };
  /// An arc of a pair's lattice. A node is a number of characters read and a number written. The arcs are in
  /// topological order, from node 0 to the last arc's end.
  struct Arc {
    std::uint32_t unit;
    /// What this arc has added to the counts.
    float count;
    /// What it has added to those of the pairs that are no transliterations.
    float noise_count;
    std::uint16_t from;
    std::uint16_t to;
  };
  struct Pair {
    std::size_t first_arc;
    std::size_t end_arc;
    double posterior = 0;
  };
  struct CountedUnit {
    Unit unit;
    double count = 0;
  };
  struct Segment {
    double chance;
    double count = 0;
    double noise_count = 0;
  };

  /// The forward-backward algorithm on one lattice.
  struct PathSums {
    /// By arc.
    std::vector<double> weights;
    std::vector<double> forward;
    std::vector<double> backward;

    /// Returns the sum of all paths.
    double sum(std::span<const Arc> arcs) {
      forward.assign(arcs.back().to + 1U, 0);
      backward = forward;
      forward.front() = backward.back() = 1;
      for (std::size_t i = 0; i < arcs.size(); ++i) forward[arcs[i].to] += forward[arcs[i].from] * weights[i];
      for (std::size_t i = arcs.size(); i-- > 0;) backward[arcs[i].from] += backward[arcs[i].to] * weights[i];
      return forward.back();
    }
    double through(const Arc& arc, std::size_t index) const {
      return forward[arc.from] * weights[index] * backward[arc.to];
    }
  };

  std::span<Arc> arcs_of(const Pair& pair) {
    return std::span(arcs_).subspan(pair.first_arc, pair.end_arc - pair.first_arc);
  }

  std::uint32_t unit_of(WordId character, std::string_view text) {
    const WordId segment = segments_.add(text);
    const auto [id, is_new] =
        unit_ids_.insert(pack_pair(character, segment), static_cast<std::uint32_t>(units_.size()));
    if (is_new) units_.push_back({{character, segment}});
    return id;
  }

  /// By chance, a segment's length has a Poisson distribution and its characters are independent.
  void spell_segments_by_chance() {
    double letters = 0;
    for (const double count : letter_counts_) letters += count;
    const double mean_length = letters / source_characters_;
    for (WordId id = 0; id < segments_.size(); ++id) {
      double chance = std::exp(-mean_length);
      double length = 0;
      for (const std::string_view letter : characters_of(segments_.spell(id)))
        chance *= letter_counts_[letters_.find(letter)] / letters * mean_length / ++length;
      by_segment_.push_back({chance});
    }
  }

  /// `sign` is 1 to add the arc's counts, and -1 to take them away.
  void tally(const Arc& arc, double sign) {
    CountedUnit& counted = units_[arc.unit];
    Segment& segment = by_segment_[counted.unit.segment];
    for (double* sum :
         {&counted.count, &character_counts_[counted.unit.character], &segment.count, &total_count_})
      *sum += sign * arc.count;
    for (double* sum : {&segment.noise_count, &total_noise_count_}) *sum += sign * arc.noise_count;
  }

  /// Rounding may leave a count just under 0.
  static double smoothed(double count, double total, double lower, double smoothing) {
    return (std::max(count, 0.0) + smoothing * lower) / (total + smoothing);
  }

  /// Replaces a pair's share of the counts by its expected counts under those of the other pairs. Returns the
  /// probability that it is a transliteration.
  double refit(std::span<Arc> arcs) {
    for (const Arc& arc : arcs) tally(arc, -1);
    spelled_.weights.clear();
    noise_.weights.clear();
    for (const Arc& arc : arcs) {
      const auto& [unit, count] = units_[arc.unit];
      const Segment& segment = by_segment_[unit.segment];
      const double shared = smoothed(segment.count, total_count_, segment.chance, segment_smoothing);
      spelled_.weights.push_back(
          smoothed(count, character_counts_[unit.character], shared, character_smoothing));
      noise_.weights.push_back(
          smoothed(segment.noise_count, total_noise_count_, segment.chance, segment_smoothing));
    }
    const double spelled = prior_ * spelled_.sum(arcs);
    const double total = spelled + (1 - prior_) * noise_.sum(arcs);
    for (std::size_t i = 0; i < arcs.size(); ++i) {
      arcs[i].count = static_cast<float>(prior_ * spelled_.through(arcs[i], i) / total);
      arcs[i].noise_count = static_cast<float>((1 - prior_) * noise_.through(arcs[i], i) / total);
      tally(arcs[i], 1);
    }
    return spelled / total;
  }

  /// The path whose arcs have the most expected counts.
  std::vector<Unit> best_units(std::span<const Arc> arcs) const {
    struct Best {
      double count = -1;
      const Arc* arc = nullptr;
    };
    std::vector<Best> best(arcs.back().to + 1U);
    best[0].count = 0;
    for (const Arc& arc : arcs) {
      const double count = best[arc.from].count + arc.count;
      if (best[arc.from].count >= 0 && count > best[arc.to].count) best[arc.to] = {count, &arc};
    }
    std::vector<Unit> path;
    for (const Arc* arc = best.back().arc; arc != nullptr; arc = best[arc->from].arc)
      path.push_back(units_[arc->unit].unit);
    std::ranges::reverse(path);
    return path;
  }

  /// A character that is spelled as nothing joins its neighbour. As a piece by itself, it could be dropped
  /// from any word.
  std::vector<Piece> pieces_of(const std::vector<Unit>& path) const {
    std::vector<Piece> pieces(1);
    for (const Unit unit : path) {
      const std::string_view segment = segments_.spell(unit.segment);
      if (!segment.empty() && !pieces.back()[1].empty()) pieces.emplace_back();
      pieces.back()[0] += characters_.spell(unit.character);
      pieces.back()[1] += segment;
    }
    return pieces;
  }

  /// The characters of the first words, and of the second.
  Vocabulary characters_;
  Vocabulary letters_;
  std::vector<double> letter_counts_;
  double source_characters_ = 0;
  Vocabulary segments_;
  IdMap<std::uint32_t> unit_ids_;
  PagedVector<Arc> arcs_;
  PagedVector<Pair> pairs_;
  // The model:
  PagedVector<CountedUnit> units_;
  PagedVector<Segment> by_segment_;
  std::vector<double> character_counts_;
  double total_count_ = 0;
  double total_noise_count_ = 0;
  double prior_ = 0.5;
  // For the pair in hand:
  PathSums spelled_;
  PathSums noise_;
};

}  // namespace graft::detail
