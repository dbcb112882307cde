// Och's (2003) exact line search. Along a line through weight space each candidate's score is linear, so a
// list's best changes only at the corners of the upper envelope, and corpus BLEU is a step function.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstdint>
#include <limits>
#include <tuple>
#include <vector>

#include "graft/tune/detail/candidate_pool.hpp"

namespace graft::detail {

class LineSearch {
 public:
  struct Result {
    double step = 0;
    double bleu = 0;
  };

  /// List i counts `counts[i]` times.
  LineSearch(const CandidateLists& lists, const std::vector<double>& counts, const Eigen::VectorXf& weights) {
    for (std::size_t i = 0; i < lists.size(); ++i) {
      if (counts[i] > 0) members_.push_back({&lists[i], counts[i], lists[i].features * weights, {}});
    }
  }

  /// The middle of the best interval on weights + step x direction, the nearest of those that tie; but 0 if
  /// the weights are in it already.
  Result search(const Eigen::VectorXf& direction) {
    Eigen::Index axis = 0;
    const bool along_axis = direction.maxCoeff(&axis) == 1 && direction.cwiseAbs().sum() == 1;
    corners_.clear();
    BleuStats stats;
    for (Member& member : members_) {
      if (along_axis) {
        member.slopes = member.list->features.col(axis);
      } else {
        member.slopes.noalias() = member.list->features * direction;
      }
      find_envelope(member);
      const auto& all = member.list->stats;
      stats.add(all[envelope_.front().row], member.count);
      for (std::size_t i = 1; i < envelope_.size(); ++i) {
        corners_.push_back(
            {envelope_[i].start, &all[envelope_[i - 1].row], &all[envelope_[i].row], member.count});
      }
    }
    return sweep(stats);
  }

  /// Moves the weights along the direction last searched.
  void move(double step) {
    for (Member& member : members_) member.scores += static_cast<float>(step) * member.slopes;
  }

 private:
  static constexpr double infinity = std::numeric_limits<double>::infinity();
  /// A narrower interval may be an artefact of rounding.
  static constexpr double least_width = 1e-6;
  /// How far to go into an interval that has no other end.
  static constexpr double overshoot = 0.1;

  struct Member {
    const CandidateList* list;
    double count;
    Eigen::VectorXf scores;
    Eigen::VectorXf slopes;
  };
  struct Line {
    double slope;
    double score;
    Eigen::Index row;
    double start = -infinity;

    double at(double step) const { return score + step * slope; }
    double crossing(const Line& other) const {
      return slope == other.slope ? 0 : (score - other.score) / (other.slope - slope);
    }
  };
  struct Corner {
    double step;
    const BleuStats* before;
    const BleuStats* after;
    double count;
  };

  // Three lines that are sure to be on the envelope hide most others, which then need no sorting.
  void collect_visible(const Member& member) {
    const auto line = [&](Eigen::Index row) { return Line{member.slopes[row], member.scores[row], row}; };
    Line left = line(0);
    Line top = left;
    Line right = left;
    for (Eigen::Index row = 1; row < member.scores.size(); ++row) {
      const Line next = line(row);
      if (next.score > top.score) top = next;
      if (next.slope <= left.slope && (next.slope < left.slope || next.score > left.score)) left = next;
      if (next.slope >= right.slope && (next.slope > right.slope || next.score > right.score)) right = next;
    }
    lines_ = {left, top, right};
    if (left.slope == right.slope) return;
    const double first = top.crossing(left);
    const double second = top.crossing(right);
    for (Eigen::Index row = 0; row < member.scores.size(); ++row) {
      const Line next = line(row);
      if (next.at(first) > top.at(first) || next.at(second) > top.at(second)) lines_.push_back(next);
    }
  }

  void find_envelope(const Member& member) {
    collect_visible(member);
    std::ranges::sort(lines_, {},
                      [](const Line& line) { return std::tuple(line.slope, -line.score, line.row); });
    envelope_.clear();
    for (Line line : lines_) {
      if (!envelope_.empty()) {
        if (line.slope == envelope_.back().slope) continue;
        while (line.crossing(envelope_.back()) <= envelope_.back().start) envelope_.pop_back();
        line.start = line.crossing(envelope_.back());
      }
      envelope_.push_back(line);
    }
  }

  Result sweep(BleuStats stats) {
    std::ranges::sort(corners_, {}, &Corner::step);
    Result best{0, -1};
    const auto consider = [&](double from, double to) {
      if (to - from < least_width) return;
      const double step = from < 0 && to > 0  ? 0
                          : from == -infinity ? to - overshoot
                          : to == infinity    ? from + overshoot
                                              : (from + to) / 2;
      const double bleu = stats.bleu();
      if (bleu > best.bleu || (bleu == best.bleu && std::abs(step) < std::abs(best.step)))
        best = {step, bleu};
    };
    double from = -infinity;
    for (const Corner& corner : corners_) {
      consider(from, corner.step);
      stats.add(*corner.before, -corner.count).add(*corner.after, corner.count);
      from = corner.step;
    }
    consider(from, infinity);
    return best;
  }

  std::vector<Member> members_;
  std::vector<Line> lines_;
  std::vector<Line> envelope_;
  std::vector<Corner> corners_;
};

}  // namespace graft::detail
