// Features folded into one at compile time. Their values stand end to end in one vector, in the order of the
// list, and their states side by side. Names must be distinct and free of white space.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <string>
#include <tuple>
#include <valarray>
#include <vector>

#include "graft/core/errors.hpp"
#include "graft/core/hash.hpp"
#include "graft/search/feature.hpp"

namespace graft {

namespace detail {

template <HasFeatureNames F>
constexpr int fixed_name_count() {
  if constexpr (HasFixedNames<F>) {
    return static_cast<int>(F::names.size());
  } else {
    return Eigen::Dynamic;
  }
}

template <std::semiregular S>
std::uint64_t hash_state(const S& state) {
  if constexpr (SelfHashing<S>) {
    return mix_bits(state.hash());
  } else if constexpr (std::is_empty_v<S>) {
    return 0;
  } else {
    return hash_bytes(&state, sizeof state);
  }
}

template <std::semiregular S>
bool same_state(const S& first, const S& second) {
  if constexpr (SelfHashing<S>) {
    return first == second;
  } else if constexpr (std::is_empty_v<S>) {
    return true;
  } else {
    return std::memcmp(&first, &second, sizeof first) == 0;
  }
}

}  // namespace detail

template <HasFeatureNames... F>
class FeatureSet {
 public:
  static constexpr int fixed_size =
      (HasFixedNames<F> && ...) ? (detail::fixed_name_count<F>() + ... + 0) : Eigen::Dynamic;
  using Vector = Eigen::Matrix<double, fixed_size, 1>;
  using State = std::tuple<typename detail::StateOf<F>::type...>;
  template <Rule R>
  using Prepared = std::tuple<typename detail::PreparedOf<F, R>::type...>;
  template <class R>
  static constexpr bool scores = (Feature<F, R> && ...);

  explicit FeatureSet(F... features) : features_(std::move(features)...) {
    each([&]<std::size_t I, class One>(One& feature) {
      offsets_[I] = names_.size();
      if constexpr (HasFixedNames<One>) {
        for (const auto& name : One::names) add_name(name);
      } else {
        for (const auto& name : feature.names()) add_name(name);
      }
    });
    weights_ = Vector::Zero(static_cast<Eigen::Index>(names_.size()));
  }

  const std::vector<std::string>& names() const { return names_; }
  /// Zero until they are set.
  const Vector& weights() const { return weights_; }
  void set_weights(const Eigen::Ref<const Eigen::VectorXd>& weights) {
    if (weights.size() != weights_.size() || !weights.allFinite()) {
      throw UsageError("there must be " + std::to_string(names_.size()) + " weights, all finite");
    }
    weights_ = weights;
  }

  // The steps of scoring, for a search to call. Each returns a weighted sum, and adds the values themselves
  // to `out`, as long as names(), unless that is null.

  /// What needs no tails: stateless features, and prepare().
  template <Rule R>
    requires scores<R>
  double prepare(const R& rule, Arena& arena, Prepared<R>& prepared, double* out = nullptr) {
    return sum(out, [&]<std::size_t I, class One>(One& feature, FeatureValues& values) {
      if constexpr (!detail::HasState<One>) {
        feature.score(rule, values);
      } else if constexpr (PreparesRules<One, R>) {
        std::get<I>(prepared) = feature.prepare(rule, arena, values);
      }
    });
  }

  template <Rule R, std::invocable<std::size_t> TailState>
    requires scores<R>
  double apply(const R& rule, const Prepared<R>& prepared, std::size_t arity, const TailState& tail_state,
               State& state, double* out = nullptr) {
    return sum(out, [&]<std::size_t I, class One>(One& feature, FeatureValues& values) {
      if constexpr (detail::HasState<One>) {
        auto& buffer = std::get<I>(tail_buffers_);
        if (buffer.size() < arity) buffer.resize(arity);
        for (std::size_t i = 0; i < arity; ++i) buffer[i] = std::get<I>(tail_state(i));
        const std::span<const typename One::State> tails(std::begin(buffer), arity);
        if constexpr (PreparesRules<One, R>) {
          std::get<I>(state) = feature.score(std::get<I>(prepared), tails, values);
        } else {
          std::get<I>(state) = feature.score(rule, tails, values);
        }
      }
    });
  }

  double finish(const State& state, double* out = nullptr) {
    return sum(out, [&]<std::size_t I, class One>(One& feature, FeatureValues& values) {
      if constexpr (requires { feature.finish(std::get<I>(state), values); }) {
        feature.finish(std::get<I>(state), values);
      }
    });
  }

  double estimate(const State& state) {
    return sum(nullptr, [&]<std::size_t I, class One>(One& feature, FeatureValues& values) {
      if constexpr (requires { feature.estimate(std::get<I>(state), values); }) {
        feature.estimate(std::get<I>(state), values);
      }
    });
  }

  template <Rule R>
  double estimate_rule(const R& rule) {
    return sum(nullptr, [&]<std::size_t I, class One>(One& feature, FeatureValues& values) {
      if constexpr (requires { feature.estimate_rule(rule, values); }) feature.estimate_rule(rule, values);
    });
  }

  static std::uint64_t hash(const State& state) {
    return std::apply(
        [](const auto&... parts) {
          std::uint64_t hash = 0;
          ((hash = hash * 31 + detail::hash_state(parts)), ...);
          return hash;
        },
        state);
  }

  static bool same(const State& first, const State& second) {
    return [&]<std::size_t... I>(std::index_sequence<I...>) {
      return (detail::same_state(std::get<I>(first), std::get<I>(second)) && ...);
    }(std::index_sequence_for<F...>{});
  }

 private:
  template <std::copy_constructible Visit>
  void each(const Visit& visit) {
    [&]<std::size_t... I>(std::index_sequence<I...>) {
      (visit.template operator()<I>(std::get<I>(features_)), ...);
    }(std::index_sequence_for<F...>{});
  }

  template <std::copy_constructible Step>
  double sum(double* out, const Step& step) {
    double total = 0;
    each([&]<std::size_t I, class One>(One& feature) {
      FeatureValues values(weights_.data() + offsets_[I], out == nullptr ? nullptr : out + offsets_[I]);
      step.template operator()<I>(feature, values);
      total += values.total();
    });
    return total;
  }

  void add_name(std::string_view name) {
    if (name.empty() || name.find_first_of(" \t\n") != std::string_view::npos ||
        std::ranges::find(names_, name) != names_.end()) {
      throw UsageError("the feature name '" + std::string(name) +
                       "' is empty, holds a space or is used twice");
    }
    names_.emplace_back(name);
  }

  std::tuple<F...> features_;
  std::array<std::size_t, sizeof...(F)> offsets_{};
  std::vector<std::string> names_;
  Vector weights_;
  // Not vectors, which would not be contiguous for a bool state.
  std::tuple<std::valarray<typename detail::StateOf<F>::type>...> tail_buffers_;
};

namespace detail {

struct FitsAnyRule {
  static constexpr std::array<std::string_view, 0> names{};
  template <Rule R>
  static void score(const R& /*rule*/, FeatureValues& /*values*/) {}
};

/// The first member that is no Feature of R, so that the compiler explains that very failure.
template <class Set, class R>
struct FirstMisfit {};
template <class R>
struct FirstMisfit<FeatureSet<>, R> : std::type_identity<FitsAnyRule> {};
template <class First, class... Rest, class R>
struct FirstMisfit<FeatureSet<First, Rest...>, R>
    : std::conditional_t<Feature<First, R>, FirstMisfit<FeatureSet<Rest...>, R>, std::type_identity<First>> {
};

}  // namespace detail

/// A FeatureSet whose members are each a Feature of the rule type.
template <class Set, class R>
concept FeatureSetFor = Feature<typename detail::FirstMisfit<Set, R>::type, R>;

}  // namespace graft
