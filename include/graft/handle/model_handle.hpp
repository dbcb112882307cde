// A model of any shipped system, opened with features of your own. Link to graft::compiled: the decoders and
// tuning are in that library, so a file that uses a handle compiles little but its features.
//
//   graft::ModelHandle model("folder", {MyFeature{}, graft::SecondPass(MyNetwork{})});
//   model.tune("dev.conllu", "dev.fr");
//   for (const graft::Sentence& sentence : model.read("test.conllu"))
//     std::cout << graft::join_tokens(model.translate(sentence).at(0).words) << '\n';
//
// The output is that of the system's make_decoder() with the same features. Like that decoder, a handle takes
// and gives tokens, also for a model of raw text. Its const functions are safe from any number of threads.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "graft/cluster/cluster.hpp"
#include "graft/core/tokens.hpp"
#include "graft/handle/any_feature.hpp"
#include "graft/search/plain_translation.hpp"
#include "graft/tree/sentence.hpp"
#include "graft/tune/options.hpp"

namespace graft {

// To use one of these, include search/constraints.hpp, tune/references.hpp, parse/word_lattice.hpp or
// tree/parse_forest.hpp.
struct Constraints;
class ParseForest;
class References;
class WordLattice;

class ModelHandle;

namespace detail {

/// A development set in two files, and how their sentences are turned into the decoder's words.
struct TuningFiles {
  std::filesystem::path source;
  std::filesystem::path reference;
  /// Both functions may be empty, if the files have the decoder's words already.
  std::function<Sentence(const Sentence&)> convert_source{};
  /// The second argument says whether the text is the words of a tree, which are tokens already.
  std::function<std::string(const std::string&, bool)> convert_reference{};
  /// If it is not empty, it splits a sentence of text into the tokens that a parser is to read.
  std::function<Sentence(const Sentence&)> split_source{};
};

/// Pairs the sentences of the two files as the program does, and tunes on them.
PlainTuneResult tune_on_files(ModelHandle& model, const TuningFiles& files, const TuneOptions& options,
                              const Workers& workers, const Reporter& reporter);

}  // namespace detail

class ModelHandle {
 public:
  /// The features follow the system's own, with weight 0 unless the model has one for them. `options` are
  /// named as the program's decoding flags, as in {{"beam", "50"}}, and change those that the model stores.
  /// As in the program, a wider beam than the model's widens its threshold and its pop limit too.
  /// A weight for a feature that is not there throws DataError, and so does a model that cannot be opened.
  /// A bad option, or a feature that does not take the system's rule type, throws UsageError.
#ifndef GRAFT_COMPILED
  [[gnu::error("graft: a ModelHandle needs the library; link to the CMake target graft::compiled")]]
#endif
  explicit ModelHandle(const std::filesystem::path& folder, const std::vector<AnyFeature>& features = {},
                       const Settings& options = {});
  ModelHandle(ModelHandle&& other) noexcept;
  ModelHandle& operator=(ModelHandle&& other) noexcept;
  ~ModelHandle();

  /// Such as "treelet".
  [[nodiscard]] const std::string& system() const;
  [[nodiscard]] const std::filesystem::path& folder() const;

  /// All the sentences of a file of tokens, CoNLL-U or bracketed trees. It throws DataError for a bad
  /// sentence, or a format that the system cannot translate.
  [[nodiscard]] std::vector<Sentence> read(const std::filesystem::path& file) const;

  /// Returns the tree of a sentence of tokens if the model carries a parser, and otherwise the sentence as it
  /// is. translate() and tune() parse by themselves, and into a forest if the option "parses" says so.
  [[nodiscard]] Sentence parse(const Sentence& sentence) const;

  /// Best first; empty for an empty sentence. A tree serves where tokens would, and a dependency tree where a
  /// phrase tree would. Input that is not enough for the system throws UsageError.
  [[nodiscard]] std::vector<PlainTranslation> translate(const Sentence& sentence,
                                                        const NbestOptions& nbest = {}) const;
  [[nodiscard]] std::vector<PlainTranslation> translate(const WordLattice& lattice,
                                                        const NbestOptions& nbest = {}) const;
  /// Only the best parse is translated unless the option "parses" is "forest".
  [[nodiscard]] std::vector<PlainTranslation> translate_parses(const ParseForest& parses,
                                                               const NbestOptions& nbest = {}) const;
  /// These are decode_forced() and decode_constrained() of search/constrained.hpp. They give no translation
  /// if the demand cannot be met.
  [[nodiscard]] std::vector<PlainTranslation> translate_forced(const Sentence& sentence,
                                                               std::string_view target,
                                                               const NbestOptions& nbest = {}) const;
  [[nodiscard]] std::vector<PlainTranslation> translate_constrained(const Sentence& sentence,
                                                                    const Constraints& constraints,
                                                                    const NbestOptions& nbest = {}) const;

  /// Sets the weights as tune() of tune/tune.hpp does. The model's folder is left as it is. For a model of
  /// raw text, it throws UsageError if the sentences or references have capital letters or look untokenised.
  PlainTuneResult tune(const std::vector<Sentence>& sentences, const References& references,
                       const TuneOptions& options = {}, const Workers& workers = {},
                       const Reporter& reporter = {});
  /// The same from two files. The first is as for read(), or has lattices. For a model of raw text it throws
  /// UsageError; tune_on_raw_text() of handle/raw_tuning.hpp takes its place.
  PlainTuneResult tune(const std::filesystem::path& source, const std::filesystem::path& reference,
                       const TuneOptions& options = {}, const Workers& workers = {},
                       const Reporter& reporter = {});

  /// The names of a translation's dense values.
  [[nodiscard]] const std::vector<std::string>& feature_names() const;
  /// Dense and sparse, as weights.json has them.
  [[nodiscard]] NamedWeights named_weights() const;
  /// Changes only the weights that are named. An unknown name throws UsageError and changes none.
  void set_named_weights(const NamedWeights& named);
  /// Goes back to the weights of an untuned model, as `graft tune --fresh` does before it starts.
  void reset_weights();
  /// Replaces the weights in the model's folder, and stores the decoding options and the record of tuning. It
  /// throws DataError, and writes nothing, if another model has taken the folder's place since this one was
  /// opened.
  void save_weights() const;

 private:
  friend PlainTuneResult detail::tune_on_files(ModelHandle& model, const detail::TuningFiles& files,
                                               const TuneOptions& options, const Workers& workers,
                                               const Reporter& reporter);

  struct Open;
  std::unique_ptr<Open> open_;
};

}  // namespace graft
