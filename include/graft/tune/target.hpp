// What tuning needs of the thing that it tunes, and how a decoder gives that. To tune, see tune/tune.hpp.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <atomic>
#include <cmath>
#include <concepts>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <ranges>
#include <vector>

#include "graft/search/options.hpp"
#include "graft/search/translation.hpp"
#include "graft/search/weights.hpp"
#include "graft/tune/detail/plain_target.hpp"
#include "graft/tune/detail/sparse_rows.hpp"

namespace graft {

/// What tune_weights() needs of the thing that it tunes.
struct TuningTarget {
  std::function<void(const Eigen::VectorXd& weights)> set_weights;
  /// Up to `count` translations under the weights last set, with words and features. The first is the one
  /// that would be output. It is called
  /// from several threads, once a round for each sentence, and may throw LimitError. Sparse values
  /// may leave out a part that is the same for a sentence in all rounds.
  std::function<std::vector<Translation>(std::size_t sentence, std::size_t count)> translate;
  /// Only for a target with sparse features. Each set of weights replaces the last.
  std::function<NamedWeights()> sparse_weights{};
  std::function<void(const NamedWeights& weights)> set_sparse_weights{};
  /// The indices of dense weights that tuning may make stronger, but not weaker than they are at its start.
  std::vector<std::size_t> guards{};
};

/// Laws: a forest does not depend on the weights, and the const functions are safe from several threads.
template <class D, class Input>
concept Tunable = requires(D& decoder, const D& reader, const Input& input, const Eigen::VectorXd& weights) {
  { reader.weights() } -> std::convertible_to<Eigen::VectorXd>;
  decoder.set_weights(weights);
  { reader.forest(input).bytes() } -> std::convertible_to<std::size_t>;
  { reader.decode(reader.forest(input), NbestOptions{}) } -> std::same_as<std::vector<Translation>>;
};

namespace detail {

/// The result calls the functions of `target` itself, which may hold state, and not copies of them.
inline PlainTuningTarget to_plain(const std::shared_ptr<const TuningTarget>& target) {
  PlainTuningTarget plain{
      [target](std::span<const double> weights) { target->set_weights(to_eigen(weights)); },
      [target](std::size_t sentence, std::size_t count) {
        return to_plain(target->translate(sentence, count));
      }};
  if (target->sparse_weights) plain.sparse_weights = [target] { return target->sparse_weights(); };
  if (target->set_sparse_weights)
    plain.set_sparse_weights = [target](const NamedWeights& weights) { target->set_sparse_weights(weights); };
  plain.guards = target->guards;
  return plain;
}

inline TuningTarget to_eigen(PlainTuningTarget target) {
  return {[set = std::move(target.set_weights)](const Eigen::VectorXd& weights) { set(to_plain(weights)); },
          [translate = std::move(target.translate)](std::size_t sentence, std::size_t count) {
            return to_eigen(translate(sentence, count));
          },
          std::move(target.sparse_weights), std::move(target.set_sparse_weights), std::move(target.guards)};
}

/// BLEU hardly minds an unpaired bracket, which every reader sees, so it would tune that penalty away.
inline std::vector<std::size_t> guards_among(std::span<const std::string> names) {
  const auto found = std::ranges::find(names, "unpairedmarks");
  if (found == names.end()) return {};
  return {static_cast<std::size_t>(found - names.begin())};
}

/// A sentence's translations share most of their sparse values, and only the differences matter. So each is
/// given less those of the first that the sentence ever had.
template <class D, class Built>
std::vector<Translation> list_under(const D& decoder, const Built& forest, const SearchOptions& options,
                                    std::size_t count, std::optional<std::vector<SparseValue>>& first) {
  std::vector<Translation> list;
  // The first of all, less this list's.
  std::vector<SparseValue> shift;
  const NbestOptions nbest{.size = count, .details = false, .relative_sparse = true};
  decoder.decode(forest, options, nbest, [&](const Translation& found) {
    std::span<const SparseValue> own = found.sparse;
    if (list.empty())
      shift = difference(first ? *first : first.emplace(found.sparse), std::exchange(own, {}));
    list.push_back({found.words, found.score, found.features, {}, {}, difference(own, shift)});
  });
  return list;
}

/// Under a threshold, a list holds only what the present weights like, and weights fitted to that do worse on
/// other text. So only the first translation, which is the one that is scored, keeps to it.
template <class D, class Built>
std::vector<Translation> list_for_tuning(const D& decoder, const Built& forest, std::size_t count,
                                         [[maybe_unused]] std::optional<std::vector<SparseValue>>& first) {
  if constexpr (requires { decoder.decode(forest, decoder.options(), {}, TranslationVisitor()); }) {
    if (count == 1 || std::isinf(decoder.options().threshold))
      return list_under(decoder, forest, decoder.options(), count, first);
    SearchOptions wide = decoder.options();
    wide.threshold = std::numeric_limits<double>::infinity();
    std::vector<Translation> best = list_under(decoder, forest, decoder.options(), 1, first);
    std::vector<Translation> list = list_under(decoder, forest, wide, count, first);
    if (best.empty() || (!list.empty() && list.front().words == best.front().words)) return list;
    if (list.size() == count) list.pop_back();
    list.insert(list.begin(), std::move(best.front()));
    return list;
  } else {
    return decoder.decode(forest, NbestOptions{.size = count, .details = false});
  }
}

}  // namespace detail

/// Refers to the decoder and the inputs. It keeps forests between rounds, up to `forest_megabytes`.
template <std::ranges::random_access_range Inputs, Tunable<std::ranges::range_value_t<Inputs>> D>
[[nodiscard]] TuningTarget tuning_target(D& decoder, const Inputs& inputs, std::size_t forest_megabytes) {
  const D& reader = decoder;
  using Built = decltype(reader.forest(*std::ranges::begin(inputs)));
  struct Kept {
    std::vector<std::shared_ptr<const Built>> forests;
    std::vector<std::optional<std::vector<SparseValue>>> first_sparse;
    std::atomic<std::size_t> bytes = 0;
  };
  const auto kept = std::make_shared<Kept>();
  kept->forests.resize(std::ranges::size(inputs));
  kept->first_sparse.resize(kept->forests.size());
  const auto translate = [&reader, &inputs, kept, forest_megabytes](std::size_t sentence, std::size_t count) {
    std::shared_ptr<const Built> forest = kept->forests[sentence];
    if (!forest) {
      forest = std::make_shared<const Built>(reader.forest(std::ranges::begin(inputs)[sentence]));
      if (kept->bytes.fetch_add(forest->bytes()) + forest->bytes() <= forest_megabytes << 20U) {
        kept->forests[sentence] = forest;
      } else {
        kept->bytes -= forest->bytes();
      }
    }
    return detail::list_for_tuning(reader, *forest, count, kept->first_sparse[sentence]);
  };
  TuningTarget target{[&decoder](const Eigen::VectorXd& weights) { decoder.set_weights(weights); },
                      translate};
  if constexpr (requires { detail::guards_among(reader.feature_names()); })
    target.guards = detail::guards_among(reader.feature_names());
  if constexpr (requires { decoder.set_sparse_weights(reader.sparse_weights()); }) {
    target.sparse_weights = [&reader] { return reader.sparse_weights(); };
    target.set_sparse_weights = [&decoder](const NamedWeights& weights) {
      decoder.set_sparse_weights(weights);
    };
  }
  return target;
}

/// This target keeps the inputs.
template <std::ranges::random_access_range Inputs, Tunable<std::ranges::range_value_t<Inputs>> D>
  requires(!std::is_reference_v<Inputs>)
[[nodiscard]] TuningTarget tuning_target(D& decoder, Inputs&& inputs, std::size_t forest_megabytes) {
  const auto kept = std::make_shared<const Inputs>(std::forward<Inputs>(inputs));
  TuningTarget target = tuning_target(decoder, *kept, forest_megabytes);
  target.translate = [kept, translate = target.translate](std::size_t sentence, std::size_t count) {
    return translate(sentence, count);
  };
  return target;
}

}  // namespace graft
