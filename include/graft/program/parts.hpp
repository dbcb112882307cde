// The concepts by which a struct describes a system to the program. program/adapter.hpp shows such a struct.
#pragma once

#include <concepts>

#include "graft/align/corpus.hpp"
#include "graft/core/settings.hpp"
#include "graft/program/input.hpp"
#include "graft/tree/phrase_view.hpp"

namespace graft::program {

/// What a system can train on and translate.
template <class T>
concept SentenceForm =
    std::same_as<T, Tokens> || std::same_as<T, PhraseTree> || std::same_as<T, DependencyTree>;

/// A description whose source and input are a type of its own, which its `read` makes of a line of text.
template <class P>
concept ReadsOwnInput =
    std::same_as<typename P::Source, typename P::Input> && !SentenceForm<typename P::Input> &&
    HasTokens<typename P::Input> && requires(std::string_view line) {
      { P::read(line) } -> std::same_as<typename P::Input>;
    };

/// A description of a system, as program/adapter.hpp shows.
template <class P>
concept SystemParts =
    ((SentenceForm<typename P::Source> && SentenceForm<typename P::Input>) || ReadsOwnInput<P>) &&
    SentenceForm<typename P::Target> && Described<typename P::TrainOptions> &&
    Described<typename P::DecodeOptions> && requires { typename P::Model; };

namespace detail {

template <SystemParts Parts>
inline constexpr std::string_view system_name = decltype(Parts::Model::tables)::file_kind;

template <HasTokens Form>
inline constexpr Needs needs_of = std::same_as<Form, DependencyTree> ? Needs::dependency_tree
                                  : std::same_as<Form, PhraseTree>   ? Needs::tree
                                                                     : Needs::tokens;

/// The sentence has passed require_format, or is empty.
template <SentenceForm Form>
Form convert(Sentence sentence) {
  if (auto* same = std::get_if<Form>(&sentence)) return std::move(*same);
  if constexpr (std::same_as<Form, Tokens>) {
    const auto words = tokens(sentence);
    return {words.begin(), words.end()};
  } else if constexpr (std::same_as<Form, PhraseTree>) {
    if (const auto* tree = std::get_if<DependencyTree>(&sentence)) return phrase_view(*tree);
  }
  return {};
}

}  // namespace detail

}  // namespace graft::program
