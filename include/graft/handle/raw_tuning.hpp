// Tunes a model that was trained with --raw on files of text as people write it, as `graft tune` does. Link
// to graft::text as well as graft::compiled.
//
//   graft::ModelHandle model("folder", {MyFeature{}});
//   graft::tune_on_raw_text(model, "dev.en", "dev.fr");
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "graft/handle/model_handle.hpp"
#include "graft/text/raw_text.hpp"
#include "graft/tree/map_words.hpp"

namespace graft {

/// Returns a source sentence as the decoder of a raw-text model is to get it. Text is split into tokens and
/// lower-cased. The words of a tree are only lower-cased.
[[nodiscard]] inline Sentence decoder_input(const RawText& raw, const Sentence& sentence) {
  const auto convert = [&](std::string_view word) {
    return raw.source_words({composed(std::string(word))}).front();
  };
  if (const auto* tree = std::get_if<DependencyTree>(&sentence)) return map_words(*tree, convert);
  if (const auto* tree = std::get_if<PhraseTree>(&sentence)) return map_words(*tree, convert);
  return raw.source_words(raw.source_tokens(join_tokens(tokens(sentence))));
}

/// The same for a model that may carry a parser, which then reads the tokens before they lose their case, as
/// it does in the program.
[[nodiscard]] inline Sentence decoder_input(const ModelHandle& model, const RawText& raw,
                                            const Sentence& sentence) {
  if (!std::holds_alternative<std::vector<std::string>>(sentence)) return decoder_input(raw, sentence);
  const std::vector<std::string> cased = raw.source_tokens(join_tokens(tokens(sentence)));
  const Sentence parsed = model.parse(cased);
  const auto* tree = std::get_if<DependencyTree>(&parsed);
  return tree == nullptr ? Sentence(raw.source_words(cased)) : with_words(*tree, raw.source_words(cased));
}

/// Does what ModelHandle::tune() does for a model of tokens. Each file holds text or trees. It throws
/// UsageError if the model was not trained on raw text, and DataError if the files differ in length.
inline PlainTuneResult tune_on_raw_text(ModelHandle& model, const std::filesystem::path& source,
                                        const std::filesystem::path& reference,
                                        const TuneOptions& options = {}, const Workers& workers = {},
                                        const Reporter& reporter = {}) {
  const std::optional<RawText> raw = RawText::open(model.folder());
  if (!raw) throw UsageError("this model was not trained on raw text; tune it with ModelHandle::tune()");
  const auto convert_reference = [&](const std::string& text, bool is_tokens) {
    if (!is_tokens) return join_tokens(raw->target_words(text));
    const std::string normal = composed(text);
    std::vector<std::string> words;
    for (const std::string_view token : split_tokens(normal)) words.push_back(raw->target_word(token));
    return join_tokens(words);
  };
  const auto convert_source = [&](const Sentence& sentence) { return decoder_input(model, *raw, sentence); };
  const auto split_source = [&](const Sentence& text) {
    return raw->source_tokens(join_tokens(tokens(text)));
  };
  return detail::tune_on_files(model, {source, reference, convert_source, convert_reference, split_source},
                               options, workers, reporter);
}

}  // namespace graft
