// An open model with its decoder, behind virtual calls whose types do not depend on compiler flags. Every
// call between a user's files and a compiled library goes through these. Translator adds Eigen's vectors.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "graft/core/tokens.hpp"
#include "graft/program/input.hpp"
#include "graft/search/options.hpp"
#include "graft/search/plain_forest.hpp"
#include "graft/tune/detail/plain_target.hpp"

namespace graft::program::detail {

/// The members are those of Decoding.
struct PlainDecoding {
  std::vector<PlainTranslation> translations;
  std::vector<std::string> annotations{};
  std::optional<PlainForest> forest{};
  std::string unmet{};
  std::vector<Sentence> parses{};
  Sentence best_parse{};
};

class ErasedDecoder {
 public:
  virtual ~ErasedDecoder() = default;
  virtual const std::vector<std::string>& feature_names() const = 0;
  virtual NamedWeights weights() const = 0;
  /// They replace all sparse weights, and the dense ones that they name.
  virtual void use_weights(NamedWeights weights) = 0;
  /// The model's weights for features that this program lacks.
  virtual const NamedWeights& foreign_weights() const = 0;
  /// The weights that a newly trained model would have for these features. It is empty if the system does not
  /// say, as for a model that was imported.
  virtual NamedWeights default_weights() const { return {}; }
  virtual const Vocabulary& source_words() const = 0;
  virtual bool takes_lattices() const = 0;
  /// False if the search gives the same translation whatever the weights.
  virtual bool uses_weights() const { return true; }
  /// The options that this decoder runs with, which tell the program of those that have no effect.
  virtual std::vector<SettingList::Entry> option_entries() const { return {}; }
  /// The model's files of learned data that no feature reads.
  virtual std::vector<std::string> unread_files() const { return {}; }

  virtual void translate_plain(const Input& input, const NbestOptions& nbest,
                               const graft::detail::PlainVisitor& visit) const = 0;
  virtual PlainDecoding record_plain(const Input& input, const Demand& demand, const NbestOptions& nbest,
                                     bool with_forest) const = 0;
  /// It refers to this object, and sets its weights.
  virtual graft::detail::PlainTuningTarget plain_tuning_target(std::vector<Input> inputs,
                                                               std::size_t forest_megabytes) = 0;

  /// Returns weights() and foreign_weights() together.
  NamedWeights all_weights() const {
    NamedWeights all = weights();
    all.insert(foreign_weights().begin(), foreign_weights().end());
    return all;
  }

  /// Changes only the weights that are named. A name that no feature has throws UsageError and changes none.
  void change_weights(const NamedWeights& named) {
    const NamedWeights before = all_weights();
    NamedWeights changed = named;
    changed.insert(before.begin(), before.end());
    try {
      use_weights(std::move(changed));
      for (const auto& [name, weight] : named) {
        if (!foreign_weights().contains(name)) continue;
        throw UsageError("there is no feature '" + name +
                         "' to weight; the dense ones are: " + join_tokens(feature_names()));
      }
    } catch (const UsageError&) {
      use_weights(before);
      throw;
    }
  }

  /// Returns the defaults, or else the weights that the model had before it was first tuned. `remembered` is
  /// what its weights file has kept of those. Call this before any weight is changed.
  NamedWeights untuned_weights(NamedWeights remembered) const {
    if (NamedWeights defaults = default_weights(); !defaults.empty()) return defaults;
    NamedWeights present = weights();
    if (remembered.empty()) return present;
    for (const std::string& name : feature_names()) remembered.try_emplace(name, present.at(name));
    return remembered;
  }

  /// In the order of feature_names().
  std::vector<double> dense_weights() const {
    const NamedWeights named = weights();
    std::vector<double> dense;
    dense.reserve(feature_names().size());
    for (const std::string& name : feature_names()) dense.push_back(named.at(name));
    return dense;
  }
};

}  // namespace graft::program::detail
