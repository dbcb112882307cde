// A Corpus in the form that trainers read: flat arrays, which obey a MemoryLimit. Fill one directly, pair by
// pair, where the corpus is too large to hold as trees. A target of Tokens is kept only in the bitext.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <string>

#include "graft/align/corpus.hpp"
#include "graft/core/packed.hpp"

namespace graft {

template <HasTokens Source, HasTokens Target = Tokens>
class PackedCorpus {
 public:
  PackedCorpus() = default;
  /// Throws UsageError as make_bitext does.
  template <HasTokens Given>
    requires std::same_as<Given, Target> || std::same_as<Target, Tokens>
  PackedCorpus(const Corpus<Source, Given>& corpus) {
    detail::require_parallel_sides(corpus);
    for (std::size_t pair = 0; pair < corpus.size(); ++pair) {
      add(corpus.source[pair], corpus.target[pair], corpus.links[pair],
          corpus.sure_links.empty() ? nullptr : &corpus.sure_links[pair]);
    }
  }

  /// Either every pair has sure links or none has. Throws UsageError for an empty side or a link outside it.
  template <HasTokens Given>
    requires std::same_as<Given, Target> || std::same_as<Target, Tokens>
  void add(const Source& source, const Given& target, const Links& links, const Links* sure_links = nullptr) {
    if (size() > 0 && sure_links_.empty() != (sure_links == nullptr)) {
      throw UsageError("either every sentence pair has sure links or none has");
    }
    const auto source_words = tokens(source);
    const auto target_words = tokens(target);
    detail::require_whole_pair(size(), std::ranges::distance(source_words),
                               std::ranges::distance(target_words), links,
                               sure_links == nullptr ? links : *sure_links);
    bitext_.add(source_words, target_words);
    source_.push_back(source);
    if constexpr (!std::same_as<Target, Tokens>) target_.push_back(target);
    links_.push_back(links);
    if (sure_links != nullptr) sure_links_.push_back(*sure_links);
  }

  std::size_t size() const { return bitext_.size(); }
  /// Throws UsageError if there are no pairs.
  const Bitext& bitext() const {
    detail::require_pairs(size());
    return bitext_;
  }
  const Packed<Source>& source() const { return source_; }
  const Packed<Target>& target() const
    requires(!std::same_as<Target, Tokens>)
  {
    return target_;
  }
  const Packed<Links>& links() const { return links_; }
  /// Where only one alignment is known, every link is sure.
  const Packed<Links>& sure_links() const { return sure_links_.empty() ? links_ : sure_links_; }

 private:
  Bitext bitext_;
  Packed<Source> source_;
  Packed<Target> target_;
  Packed<Links> links_;
  Packed<Links> sure_links_;
};

}  // namespace graft
