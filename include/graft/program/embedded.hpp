// The program's commands and models, for a host such as the Python module that calls them in its own process.
// Link to graft::program. Nothing is printed: results are returned, and messages go to the Reporter. Faults
// are thrown with the program's messages. To stop a long call, throw from Reporter::on_progress.
//
//   EmbeddedModel model("folder");
//   model.add_scorer("mine", my_scorer, 1.0);
//   model.tune({{{"source", "dev.en"}, {"reference", "dev.fr"}}});
//   const std::vector<std::string> output = model.translate({"A cat sleeps."});
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "graft/core/link.hpp"
#include "graft/core/reporter.hpp"
#include "graft/model/model_folder.hpp"

namespace graft::program {

/// What a command line would say.
struct Arguments {
  /// Each has a flag's name without its dashes, and the value. A flag that takes no value is "on" or "off".
  std::vector<std::pair<std::string, std::string>> flags{};
  /// Sentences in memory, each under a name that a flag can give in place of a file's. A sentence is a line
  /// of text, a bracketed tree, or the rows of CoNLL-U for one tree.
  std::map<std::string, std::vector<std::string>> texts{};
};

/// Runs a command, such as "train" or "parser train", and returns what it would have printed. A fault that
/// costs only one sentence is a warning.
std::string call_command(const std::string& name, const Arguments& arguments, const Reporter& reporter = {});

/// One translation of an n-best list.
struct Candidate {
  /// As the program prints it.
  std::string text;
  /// The decoder's words, to which the links refer.
  std::vector<std::string> tokens{};
  double score = 0;
  /// The dense values in the order of the features, and then any sparse ones.
  std::vector<std::pair<std::string, double>> features{};
  Links alignment{};
};

/// A scorer is given a source sentence as text, and finished translations of it. It returns a finite number
/// for each, and may be called from several threads at once.
using TextScorer =
    std::function<std::vector<double>(const std::string& source, const std::vector<std::string>& texts)>;

/// Thrown when a TextScorer returns too few numbers, too many, or one that is not finite.
class ScorerError : public UsageError {
 public:
  using UsageError::UsageError;
};

/// An open model. Any number of threads may call its const functions at once.
class EmbeddedModel {
 public:
  /// It takes the decoding flags of translate, "threads", and "candidates": how many of the decoder's best
  /// translations the scorers choose among. Weights for features that are missing are an error only on first
  /// use, so that their scorers can be added before then.
  explicit EmbeddedModel(const std::string& folder, const Arguments& arguments = {},
                         const Reporter& reporter = {});
  EmbeddedModel(EmbeddedModel&& other) noexcept;
  EmbeddedModel& operator=(EmbeddedModel&& other) noexcept;
  ~EmbeddedModel();

  /// Returns a string for each sentence. One that cannot be translated draws a warning, and its string is
  /// empty.
  [[nodiscard]] std::vector<std::string> translate(const std::vector<std::string>& sentences,
                                                   const Reporter& reporter = {}) const;
  [[nodiscard]] std::vector<std::string> translate_file(const std::string& path,
                                                        const Reporter& reporter = {}) const;
  /// Returns up to `count` distinct translations, with the best first.
  [[nodiscard]] std::vector<Candidate> nbest(const std::string& sentence, std::size_t count,
                                             const Reporter& reporter = {}) const;

  /// Adds a feature whose value is the scorer's number. Without `weight`, it has the weight that the model
  /// has stored under this name, or else 1. Throws UsageError if the name is taken.
  void add_scorer(const std::string& name, TextScorer scorer, std::optional<double> weight = {});
  /// It takes the flags of tune, except those for decoding. The folder is left as it is.
  TuningRecord tune(const Arguments& arguments, const Reporter& reporter = {});

  [[nodiscard]] const std::string& system() const;
  [[nodiscard]] NamedWeights weights() const;
  /// Changes only the weights that are named. A name that no feature has throws UsageError and changes none.
  void set_weights(const NamedWeights& named);
  /// Stores the weights as tune does: in the file that the model was opened with, unless another is named.
  void save_weights(const std::optional<std::string>& file = {}, const Reporter& reporter = {});

 private:
  struct Open;
  std::unique_ptr<Open> open_;
};

}  // namespace graft::program
