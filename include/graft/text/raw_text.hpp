// The steps between text as people write it and a decoder, which sees lower-case tokens. A RawTextTrainer
// learns them as it prepares a corpus, and they are stored in the model's folder. Any number of threads may
// use them.
//
//   const RawText raw = RawText::open(folder).value();
//   const auto source = raw.source_tokens("A man is running.");
//   const auto best = decoder.translate(raw.source_words(source)).at(0);
//   const std::string text = raw.finish(best.words, source);
#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "graft/core/tokens.hpp"
#include "graft/model/binary_file.hpp"
#include "graft/model/model_writer.hpp"
#include "graft/text/casing.hpp"
#include "graft/text/spacing.hpp"

namespace graft {

/// Which sides are split by tokenize(). Any other is tokens already, with spaces between them.
enum class RawSides : std::uint32_t { both, source, target };

/// The sides that are raw, and the languages' codes, which may be empty.
struct RawOptions {
  RawSides sides = RawSides::both;
  std::string source_language{};
  std::string target_language{};

  void describe(SettingList& list) {
    list.choice("raw", sides, {"both", "source", "target"}, "which sides are text as people write it");
    list.text("source-language", source_language, "with --raw: a code such as tr, for its rules of case");
    list.text("target-language", target_language, "likewise");
  }
};

class RawText {
 public:
  static constexpr std::string_view file_kind = "raw text";
  static constexpr std::uint32_t file_version = 1;
  using Words = std::vector<std::string>;

  /// Nothing if the model was trained on tokens. Throws DataError.
  [[nodiscard]] static std::optional<RawText> open(const std::filesystem::path& folder) {
    if (!read_manifest(folder).training.contains("raw")) return std::nullopt;
    return open_binary<RawText>(folder / detail::raw_text_name);
  }
  /// Call it before the model's own save().
  void save(ModelWriter& writer) const {
    save_binary(*this, writer.file(detail::raw_text_name));
    const RawOptions options{sides_, source_language().code(), target_language().code()};
    for (const auto& [name, value] : to_settings(options)) writer.record(name, value);
  }

  [[nodiscard]] const Language& source_language() const { return casing_.source_language(); }
  [[nodiscard]] const Language& target_language() const { return casing_.target_language(); }

  /// With their case.
  [[nodiscard]] Words source_tokens(std::string_view text) const {
    return texts_of(split(text, sides_ != RawSides::target));
  }
  [[nodiscard]] std::vector<SpacedToken> target_tokens(std::string_view text) const {
    return split(text, sides_ != RawSides::source);
  }

  /// What the decoder is to get. For a tree, give source_language().lower() to map_words.
  [[nodiscard]] Words source_words(Words tokens) const {
    return lowered(std::move(tokens), source_language());
  }
  /// A reference, a forced target or a phrase, in the decoder's words.
  [[nodiscard]] Words target_words(std::string_view text) const {
    return lowered(texts_of(target_tokens(text)), target_language());
  }

  /// A translation's words with their case and spaces. Where it has one of the `phrases`, that stands as it
  /// is written.
  [[nodiscard]] std::vector<SpacedToken> restore(std::span<const std::string> words,
                                                 std::span<const std::string> source_tokens,
                                                 std::span<const std::string> phrases = {}) const {
    std::vector<SpacedToken> tokens;
    for (std::string& form : casing_.apply(words, source_tokens)) tokens.push_back({std::move(form)});
    spacing_.apply(tokens);
    for (const std::string& phrase : phrases) {
      std::vector<SpacedToken> written = target_tokens(phrase);
      const auto found = std::ranges::search(words, target_words(phrase));
      if (found.empty()) continue;
      const auto place = tokens.begin() + (found.begin() - words.begin());
      written.front().space_before = place->space_before;
      std::ranges::move(written, place);
    }
    return tokens;
  }
  /// The same as running text.
  [[nodiscard]] std::string finish(std::span<const std::string> words,
                                   std::span<const std::string> source_tokens,
                                   std::span<const std::string> phrases = {}) const {
    return written_text(restore(words, source_tokens, phrases));
  }

  [[nodiscard]] const Spacing& spacing() const { return spacing_; }

  template <Archive A>
  void serialize(A& archive) {
    archive(sides_, casing_, spacing_);
    archive.require(sides_ <= RawSides::target, "its raw sides are unknown");
  }

 private:
  friend class RawTextTrainer;

  static std::vector<SpacedToken> split(std::string_view text, bool is_raw) {
    const std::string normal = composed(std::string(text));
    if (is_raw) return tokenize(normal);
    std::vector<SpacedToken> tokens;
    for (const std::string_view token : split_tokens(normal)) tokens.push_back({std::string(token)});
    return tokens;
  }
  static Words lowered(Words tokens, const Language& language) {
    for (std::string& token : tokens) token = language.lower(token);
    return tokens;
  }

  RawSides sides_ = RawSides::both;
  Casing casing_;
  Spacing spacing_;
};

/// Learns casing and spacing from the pairs that it is shown.
class RawTextTrainer {
 public:
  /// Throws UsageError for a code that names no language.
  explicit RawTextTrainer(const RawOptions& options = {}) {
    steps_.sides_ = options.sides;
    steps_.casing_ = Casing({}, {}, Language(options.source_language), Language(options.target_language));
  }

  /// They can split and lower-case already.
  [[nodiscard]] const RawText& steps() const { return steps_; }

  /// Learns from a pair of sentences, and returns the words of each to align and to train on.
  std::pair<RawText::Words, RawText::Words> add(std::string_view source, std::string_view target) {
    RawText::Words tokens = steps_.source_tokens(source);
    add_source(tokens);
    add_target(steps_.target_tokens(target));
    return {steps_.source_words(std::move(tokens)), steps_.target_words(target)};
  }
  /// The same for tokens from elsewhere, such as a parser. The two sides may come one after the other.
  void add_source(const RawText::Words& tokens) { source_.push_back(tokens); }
  void add_target(const std::vector<SpacedToken>& tokens) { target_.push_back(tokens); }

  [[nodiscard]] RawText train() const {
    if (source_.size() != target_.size())
      throw UsageError("raw text needs a target for each source sentence");
    RawText trained = steps_;
    trained.casing_ = Casing(source_, target_, steps_.source_language(), steps_.target_language());
    trained.spacing_ = Spacing(target_);
    return trained;
  }

 private:
  RawText steps_;
  Packed<RawText::Words> source_;
  Packed<std::vector<SpacedToken>> target_;
};

}  // namespace graft
