// A word-aligned corpus that a test writes pair by pair.
#pragma once

#include <string>
#include <vector>

#include "graft/align/corpus.hpp"
#include "graft/io/links.hpp"

namespace graft {

struct LinkedText {
  Bitext bitext;
  std::vector<Links> links;

  void add(const std::string& source, const std::string& target, const std::string& given = "0-0") {
    bitext.add(split_tokens(source), split_tokens(target));
    links.push_back(parse_links(given));
  }
};

}  // namespace graft
