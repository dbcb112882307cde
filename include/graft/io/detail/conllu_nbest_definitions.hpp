// The longer functions of io/conllu_nbest.hpp.
#pragma once

#include <cmath>

#include "graft/io/conllu_nbest.hpp"

namespace graft {

GRAFT_DEFINITION std::optional<ConlluNbestReader::Parse> ConlluNbestReader::read_parse() {
  Parse parse;
  try {
    std::optional<DependencyTree> tree = reader_.next();
    if (!tree) return std::nullopt;
    parse.tree = std::move(*tree);
    parse.has_failed = reader_.parse_failed();
  } catch (const BadLine& error) {
    parse.fault = error;
  }
  parse.line = reader_.line_number();
  for (const std::string& comment : reader_.comments()) {
    const auto [key, value] = detail::split_comment(comment);
    if (key != "parse_rank" && key != "parse_score") continue;
    const std::optional<double> number = parse_number<double>(value);
    if (!number || !std::isfinite(*number)) {
      parse.fault = BadLine(name(), parse.line, "its " + std::string(key) + " is not a number");
    } else if (key == "parse_rank") {
      parse.is_first = *number <= 1;
    } else {
      parse.score = *number;
    }
  }
  return parse;
}

GRAFT_DEFINITION std::optional<ParseForest> ConlluNbestReader::next() {
  if (!ahead_) ahead_ = read_parse();
  if (!ahead_) return std::nullopt;
  first_line_ = ahead_->line;
  parse_failed_ = ahead_->has_failed;
  std::vector<Parse> parses;
  for (; ahead_ && (parses.empty() || !ahead_->is_first); ahead_ = read_parse())
    parses.push_back(std::move(*ahead_));
  std::size_t at = first_line_;
  try {
    ParsePacker packer;
    for (const Parse& parse : parses) {
      if (parse.fault) throw BadLine(*parse.fault);
      at = parse.line;
      packer.add(parse.tree, parse.score);
    }
    at = first_line_;
    return packer.finish();
  } catch (const ForestError& error) {
    throw BadLine(name(), at, error.what());
  } catch (const LimitError& error) {
    throw BadLine(name(), at, error.what(), BadLine::past_limit);
  }
}

}  // namespace graft
