// A list of features, combined at compile time, with their weights. The dense values of the features stand
// end to end in one vector, in the order of the list. Their names must be distinct and free of white space. A
// member of the list may be a SecondPass, or a std::optional, which when empty has no names and is never
// called.
//
// A search of your own calls the steps that the set inherits from search/scoring_steps.hpp: begin(),
// prepare(), prepare_at(), estimate_rule(), apply(), score_batch(), estimate() and finish(), and hash() and
// same() for states.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <string_view>
#include <tuple>

#include "graft/search/scoring_steps.hpp"

namespace graft {

namespace detail {

template <ListedFeature F>
constexpr int fixed_name_count() {
  if constexpr (HasFixedNames<F>) {
    return static_cast<int>(F::names.size());
  } else {
    return Eigen::Dynamic;
  }
}

}  // namespace detail

template <ListedFeature... F>
class FeatureSet : public detail::StepsOf<typename detail::ScorerFor<F>::type...> {
  using Steps = detail::StepsOf<typename detail::ScorerFor<F>::type...>;

 public:
  static constexpr int fixed_size =
      (HasFixedNames<F> && ...) ? (detail::fixed_name_count<F>() + ... + 0) : Eigen::Dynamic;
  using Vector = Eigen::Matrix<double, fixed_size, 1>;
  using NextPass = decltype(std::declval<const Steps&>().next_pass());

  explicit FeatureSet(F... features)
      : Steps(std::tuple<typename detail::ScorerFor<F>::type...>(
            typename detail::ScorerFor<F>::type(std::move(features))...)) {
    dense_.resize(std::ssize(this->names()));
    copy_dense();
  }

  /// Returns the I-th member of the list.
  template <std::size_t I>
  [[nodiscard]] const auto& get() const {
    return std::get<I>(this->scorers_).listed();
  }

  /// Whether some feature has a dense or a sparse value of this name.
  [[nodiscard]] bool knows(std::string_view name) const {
    const detail::FeatureNames& all = this->weights_.names();
    return all.index_of(name) != no_id || all.is_sparse(name);
  }
  using Steps::has_sparse;

  /// The dense weights are in the order of names(), and are zero until they are set.
  [[nodiscard]] const Vector& weights() const { return dense_; }
  void set_weights(const Eigen::Ref<const Eigen::VectorXd>& weights) {
    this->weights_.set_dense({weights.data(), static_cast<std::size_t>(weights.size())});
    copy_dense();
  }

  /// Returns the sparse weights that are not 0.
  [[nodiscard]] const NamedWeights& sparse_weights() const { return this->weights_.sparse().named(); }
  /// Replaces all the sparse weights.
  void set_sparse_weights(NamedWeights weights) { this->weights_.set_sparse(std::move(weights)); }

  /// Changes only the weights that are named. An unknown name throws UsageError and changes none.
  void set_named_weights(const NamedWeights& named) {
    this->weights_.set_named(named);
    copy_dense();
  }

 private:
  void copy_dense() { std::ranges::copy(this->weights_.dense(), dense_.data()); }

  /// The search reads the weights as plain doubles. This copy exists so that weights() can return a
  /// reference.
  Vector dense_;
};

namespace detail {

template <class... F>
inline constexpr bool is_feature_set<FeatureSet<F...>> = true;

}  // namespace detail

/// A FeatureSet whose members are each a Feature of the rule type.
template <class Set, class R>
concept FeatureSetFor = AnyFeatureSet<Set> && Set::template scores<R>;

}  // namespace graft
