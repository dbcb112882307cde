// The steps between text as people write it and a decoder, which sees lower-case tokens. A RawTextTrainer
// learns them as it prepares a corpus, and they are stored in the model's folder. Any number of threads may
// use them.
//
//   const RawText raw = RawText::open(folder).value();
//   const RawSource source = raw.read_source("A man is running.");
//   const auto best = decoder.translate(raw.source_words(source.tokens)).at(0);
//   const std::string text = written_text(raw.render(best.words, source, {.alignment = best.alignment}));
//
// What the tokeniser protects, such as a tag, a placeholder or a path, reaches the text once and unchanged.
// Tokens that are copied side by side keep the spacing and the case that they had.
#pragma once

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "graft/core/tokens.hpp"
#include "graft/model/binary_file.hpp"
#include "graft/model/model_writer.hpp"
#include "graft/text/casing.hpp"
#include "graft/text/detail/copied_text.hpp"
#include "graft/text/phrase_spelling.hpp"
#include "graft/text/spacing.hpp"

namespace graft {

/// Which sides are split by tokenize(). Any other is tokens already, with spaces between them.
enum class RawSides : std::uint32_t { both, source, target };

/// The sides that are raw, the languages' codes and a pattern to protect. The last three may be empty.
struct RawOptions {
  RawSides sides = RawSides::both;
  std::string source_language{};
  std::string target_language{};
  /// An ECMAScript regular expression for further things that are to stay whole and untranslated.
  std::string protect{};

  void describe(SettingList& list) {
    list.choice("raw", sides, {"both", "source", "target"}, "which sides are text as people write it");
    list.text("source-language", source_language, "with --raw: a code such as tr, for its rules of case");
    list.text("target-language", target_language, "likewise");
    list.text("protect", protect, "with --raw: a regular expression for more things to leave untranslated");
  }
};

/// A source sentence as it was written.
struct RawSource {
  std::vector<std::string> tokens;
  /// The white space before each token. It is empty where that is not known, as for a tree.
  std::vector<std::string> spaces{};
  /// The tokens are those of a lattice's arcs, so a translation need not have all of their protected things.
  bool is_lattice = false;
};

/// What RawText::render() can use besides a translation's words. The arrays must outlive the call.
struct RenderHints {
  /// It shows where a protected thing belongs if the rules lost it, and which of two equal tokens was copied.
  std::span<const Link> alignment{};
  /// Where the translation has one of these phrases, that stands as it is written.
  std::span<const std::string> required{};
  std::span<const std::string> forbidden{};
};

class RawText {
 public:
  static constexpr std::string_view file_kind = "raw text";
  static constexpr std::uint32_t file_version = 3;
  using Words = std::vector<std::string>;

  /// Nothing if the model was trained on tokens. Throws DataError.
  [[nodiscard]] static std::optional<RawText> open(const std::filesystem::path& folder) {
    if (!read_manifest(folder).training.contains("raw")) return std::nullopt;
    return open_binary<RawText>(folder / detail::raw_text_name);
  }
  /// Call it before the model's own save().
  void save(ModelWriter& writer) const {
    save_binary(*this, writer.file(detail::raw_text_name));
    const RawOptions options{sides_, source_language().code(), target_language().code(),
                             tokenizer_.pattern()};
    for (const auto& [name, value] : to_settings(options)) writer.record(name, value);
  }

  [[nodiscard]] const Language& source_language() const { return casing_.source_language(); }
  [[nodiscard]] const Language& target_language() const { return casing_.target_language(); }

  /// The rules that split a raw side. A model keeps those that it was trained with.
  [[nodiscard]] const TextTokenizer& tokenizer() const { return tokenizer_; }

  [[nodiscard]] RawSource read_source(std::string_view text) const {
    const bool is_raw = sides_ != RawSides::target;
    RawSource source;
    for (SpacedToken& token : split(text, is_raw)) {
      source.tokens.push_back(std::move(token.text));
      if (is_raw) source.spaces.push_back(std::move(token.space_before));
    }
    return source;
  }
  /// With their case.
  [[nodiscard]] Words source_tokens(std::string_view text) const { return read_source(text).tokens; }
  [[nodiscard]] std::vector<SpacedToken> target_tokens(std::string_view text) const {
    return split(text, sides_ != RawSides::source);
  }

  /// Returns the decoder's word for a token of the source. For a tree, give it to map_words. A protected
  /// thing that the model's rules might translate gets the prefix ␣!, which makes it an unknown word.
  [[nodiscard]] std::string source_word(std::string_view token) const {
    const std::string word = plain_source_word(token);
    return habits_.needs_disguise(word, tokenizer_.kind_of(token)) ? std::string(detail::disguise) + word
                                                                   : word;
  }
  [[nodiscard]] std::string target_word(std::string_view token) const {
    return target_language().lower(tokenizer_.plain_target(token));
  }
  /// What the decoder is to get.
  [[nodiscard]] Words source_words(Words tokens) const {
    for (std::string& token : tokens) token = source_word(token);
    return tokens;
  }
  /// A reference, a forced target or a phrase, in the decoder's words.
  [[nodiscard]] Words target_words(std::string_view text) const {
    Words words;
    for (const SpacedToken& token : target_tokens(text)) words.push_back(target_word(token.text));
    return words;
  }

  /// Returns how a forced target, or required and forbidden phrases, are compared with translations of
  /// `source`.
  [[nodiscard]] PhraseSpelling spelling(const RawSource& source, std::span<const std::string> phrases) const {
    const auto is_in_capitals = [&](const std::string& text) {
      return detail::is_in_capitals(texts_of(target_tokens(text)));
    };
    PhraseSpelling spelling(
        target_language(), sides_ != RawSides::source,
        detail::is_in_capitals(source.tokens) || std::ranges::any_of(phrases, is_in_capitals));
    for (const std::string& token : source.tokens) {
      if (casing_.copies_case(plain_source_word(token)) || tokenizer_.protects(token))
        spelling.add_copy(token, source_language());
    }
    return spelling;
  }

  /// Returns a translation's words with their case and spaces, and with each protected thing of the source
  /// once. It leaves the things as the decoder gave them if to mend them would break a constraint of `hints`.
  [[nodiscard]] std::vector<SpacedToken> render(std::span<const std::string> words, const RawSource& source,
                                                const RenderHints& hints = {}) const {
    if (!source.spaces.empty() && source.spaces.size() != source.tokens.size())
      throw UsageError("a RawSource needs a space for each token, or none at all");
    std::vector<SpacedToken> tokens = cased_and_spaced(words, source, hints.alignment, !source.is_lattice);
    if (hints.required.empty() && hints.forbidden.empty()) return tokens;
    Words phrases(hints.required.begin(), hints.required.end());
    phrases.insert(phrases.end(), hints.forbidden.begin(), hints.forbidden.end());
    const PhraseSpelling units = spelling(source, phrases);
    const auto is_changed = [&, before = join_tokens(words),
                             after = join_tokens(texts_of(tokens))](const std::string& phrase) {
      return units.has(before, composed(phrase)) != units.has(after, composed(phrase));
    };
    if (std::ranges::any_of(phrases, is_changed))
      tokens = cased_and_spaced(words, source, hints.alignment, false);
    for (const std::string& phrase : hints.required) units.overwrite(tokens, target_tokens(phrase));
    return tokens;
  }
  /// The same where only the source's tokens are at hand, so that copied text cannot keep its spacing. Where
  /// the translation has one of the `phrases`, that stands as it is written.
  [[nodiscard]] std::vector<SpacedToken> restore(std::span<const std::string> words,
                                                 std::span<const std::string> source_tokens,
                                                 std::span<const std::string> phrases = {}) const {
    return render(words, {Words(source_tokens.begin(), source_tokens.end())}, {.required = phrases});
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
    if (casing_.version() > 1) {
      archive(tokenizer_, habits_);
    } else if constexpr (A::reading) {
      tokenizer_ = TextTokenizer::first_version();
    }
  }

 private:
  friend class RawTextTrainer;

  std::vector<SpacedToken> split(std::string_view text, bool is_raw) const {
    const std::string normal = composed(std::string(text));
    if (is_raw) return tokenizer_(normal);
    std::vector<SpacedToken> tokens;
    for (const std::string_view token : split_tokens(normal)) tokens.push_back({std::string(token)});
    return tokens;
  }
  std::string plain_source_word(std::string_view token) const {
    return source_language().lower(tokenizer_.plain_source(token));
  }

  detail::CopyHabits count_habits(const detail::NumberedText& source,
                                  const detail::NumberedText& target) const {
    Vocabulary things;
    PagedVector<detail::ThingKind> kinds(source.forms.size());
    PagedVector<WordId> source_things(source.forms.size(), no_id);
    for (WordId form = 0; form < source.forms.size(); ++form) {
      kinds[form] = tokenizer_.kind_of(source.forms.spell(form));
      if (kinds[form] != detail::ThingKind::ordinary)
        source_things[form] = things.add(plain_source_word(source.forms.spell(form)));
    }
    PagedVector<WordId> target_things(target.forms.size());
    for (WordId form = 0; form < target.forms.size(); ++form)
      target_things[form] = things.find(target_word(target.forms.spell(form)));
    PagedVector<detail::CopyHabits::Count> counts(things.size());
    for (std::size_t pair = 0; pair < source.lines.size(); ++pair) {
      // A pair with an empty side gives no rules.
      if (target.lines[pair].empty()) continue;
      std::map<WordId, std::size_t> unmatched;
      for (const WordId form : target.lines[pair]) {
        if (target_things[form] != no_id) ++unmatched[target_things[form]];
      }
      for (const WordId form : source.lines[pair]) {
        const WordId thing = source_things[form];
        if (thing == no_id) continue;
        const bool is_lost = unmatched[thing] == 0;
        counts[thing] = {kinds[form], counts[thing].seen + 1, counts[thing].lost + (is_lost ? 1 : 0)};
        unmatched[thing] -= is_lost ? 0 : 1;
      }
    }
    return detail::CopyHabits(things, counts);
  }

  detail::SourceThings things_of(const RawSource& source) const {
    detail::SourceThings things{source_words(source.tokens), {}, {}};
    for (const std::string& token : source.tokens)
      things.kinds.push_back(
          habits_.kind_in_translation(plain_source_word(token), tokenizer_.kind_of(token)));
    things.partners = detail::tag_partners(source.tokens, things.kinds);
    return things;
  }

  std::vector<SpacedToken> spaced(Words forms) const {
    std::vector<SpacedToken> tokens;
    for (std::string& form : forms) tokens.push_back({std::move(form)});
    spacing_.apply(tokens);
    return tokens;
  }

  std::vector<SpacedToken> cased_and_spaced(std::span<const std::string> words, const RawSource& source,
                                            std::span<const Link> alignment, bool mends) const {
    if (tokenizer_.version() == 1) return spaced(casing_.apply(words, source.tokens));
    Words plain;
    for (const std::string& word : words) plain.push_back(tokenizer_.plain_target(word));
    const detail::SourceThings things = things_of(source);
    if (source.is_lattice) alignment = {};
    std::vector<detail::TracedWord> traced = detail::trace_copies(plain, things, alignment);
    if (mends) traced = detail::ThingMender(traced, things, alignment).mended();
    plain.clear();
    for (const detail::TracedWord& one : traced) plain.push_back(one.word);
    const detail::CopiedText copied(traced, things, source.tokens, source.spaces);
    Words forms = casing_.apply(plain, source.tokens);
    copied.keep_case(forms, target_language());
    std::vector<SpacedToken> tokens = spaced(std::move(forms));
    if (sides_ != RawSides::source) {
      copied.keep_spacing(tokens, spacing_);
    } else {
      for (SpacedToken& token : tokens) token.space_before = " ";
    }
    return tokens;
  }

  RawSides sides_ = RawSides::both;
  Casing casing_;
  Spacing spacing_;
  TextTokenizer tokenizer_;
  detail::CopyHabits habits_;
};

/// Learns casing and spacing from the pairs that it is shown.
class RawTextTrainer {
 public:
  /// Throws UsageError for a code that names no language, or a pattern that is no regular expression.
  explicit RawTextTrainer(const RawOptions& options = {}) {
    steps_.sides_ = options.sides;
    steps_.tokenizer_ = TextTokenizer(composed(options.protect));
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
  void add_source(const RawText::Words& tokens) { source_.add(tokens); }
  void add_target(const std::vector<SpacedToken>& tokens) { target_.add(tokens); }

  /// Throws UsageError unless the two sides have as many sentences.
  [[nodiscard]] RawText train() const {
    RawText trained = steps_;
    trained.casing_.learn(source_, target_.text);
    trained.spacing_.learn(target_);
    trained.habits_ = steps_.count_habits(source_, target_.text);
    return trained;
  }

 private:
  RawText steps_;
  detail::NumberedText source_;
  detail::NumberedSpacedText target_;
};

}  // namespace graft
