// The longer functions of io/conllu.hpp.
#pragma once

#include "graft/io/conllu.hpp"
#include "graft/io/detail/conllu_row.hpp"
#include "graft/io/detail/markup.hpp"

namespace graft::detail {

GRAFT_DEFINITION std::pair<std::string_view, std::string_view> split_comment(std::string_view comment) {
  const std::size_t equals = std::min(comment.find('='), comment.size());
  return {trim(comment.substr(1, equals - 1)), trim(comment.substr(std::min(equals + 1, comment.size())))};
}

GRAFT_DEFINITION void assign_as_token(std::string& token, std::string_view text) {
  token = take_token(text);
  for (auto part = take_token(text); !part.empty(); part = take_token(text)) {
    token.append("\xC2\xA0").append(part);
  }
}

}  // namespace graft::detail

namespace graft {

GRAFT_DEFINITION ConlluReader::ConlluReader(LineReader lines) : lines_(std::move(lines)) {}

GRAFT_DEFINITION ConlluReader::ConlluReader(detail::LineQueue lines) : lines_(std::move(lines)) {}

GRAFT_DEFINITION std::vector<std::string> ConlluReader::words() const {
  std::vector<std::string> forms;
  for (const Word& word : std::span(words_).first(count_)) {
    if (!word.form.empty()) forms.push_back(word.form);
  }
  return forms;
}

GRAFT_DEFINITION std::optional<DependencyTree> ConlluReader::next() {
  count_ = 0;
  written_.clear();
  comments_.clear();
  range_end_ = 0;
  fault_.reset();
  parse_failed_ = false;
  has_read_word_ = false;
  heading_ = {};
  bool has_rows = false;
  while (const auto* line = lines_.next()) {
    const std::string_view text = trim(line->text);
    if (text.empty() && !line->fault) {
      if (has_rows || heading_.says_no_words) break;
      heading_.is_followed_by_blank = true;
      continue;
    }
    if (text.starts_with('#') && (has_rows || read_comment(text, line->number))) continue;
    if (text.starts_with('#')) {
      lines_.put_back();
      break;
    }
    if (!std::exchange(has_rows, true) && !heading_.promises_sentence()) first_line_ = line->number;
    if (line->fault && !fault_) fault_ = line->fault;
    if (line->fault) continue;
    if (count_ == 0 && !fault_ && detail::is_skipped_notice(text)) {
      parse_failed_ = true;
      return DependencyTree();
    }
    if (!read_row(*line)) break;
  }
  if (fault_) throw BadLine(*fault_);
  if (!has_rows && !heading_.promises_sentence()) return std::nullopt;
  return build();
}

GRAFT_DEFINITION bool ConlluReader::read_comment(std::string_view comment, std::size_t line) {
  const auto [key, value] = detail::split_comment(comment);
  if (key == "global.columns") {
    layout_ = detail::ConlluLayout::named(value);
    if (layout_->columns[Field::form] == detail::ConlluLayout::absent)
      throw DataError(name(), line, "global.columns names no FORM, so the file has no words");
  }
  const bool is_id = key == "sent_id" || key.starts_with("sent_id ");
  if (heading_.is_followed_by_blank &&
      ((is_id && heading_.promises_sentence()) || (key == "text" && heading_.has_text)))
    return false;
  const bool is_first = !heading_.promises_sentence();
  const bool is_apology = value.empty() && detail::is_skipped_notice(key);
  heading_ = {heading_.has_id || is_id, heading_.has_text || key == "text",
              heading_.says_no_words || is_apology || (key == "text" && value.empty()),
              heading_.is_followed_by_blank && !is_first};
  if (is_first && heading_.promises_sentence()) first_line_ = line;
  comments_.emplace_back(comment);
  return true;
}

GRAFT_DEFINITION bool ConlluReader::read_row(const detail::LineQueue::Line& line) {
  const std::size_t number = line.number;
  std::string_view text = trim(line.text);
  const std::string mended =
      line.last_tabs > 0 && text == std::to_string(count_ + 1) ? mend_broken_row() : "";
  if (!mended.empty()) text = mended;
  if (!layout_) {
    auto cells = detail::split_at_tabs(text);
    if (cells.size() < 10 && cells.size() + line.last_tabs >= 10) cells.resize(10);
    layout_ = detail::ConlluLayout::shown_by(cells);
  }
  const Row row(text, line.last_tabs, *layout_);
  // Joining files with `cat` can leave no blank line between two sentences.
  if (has_read_word_ && row.starts_sentence() && row.is_whole()) {
    lines_.put_back();
    return false;
  }
  if (const auto last = row.second_number('-');
      last && *last > count_ + 1 && range_end_ <= count_ && !row.value(Field::form).empty()) {
    range_end_ = *last;
    write_token(row, 0);
  }
  if (row.is_extra()) return true;
  has_read_word_ = true;
  if (!fault_) add_word(row, number);
  return true;
}

GRAFT_DEFINITION std::string ConlluReader::mend_broken_row() {
  const detail::ConlluLayout layout = layout_.value_or(detail::ConlluLayout{});
  for (std::size_t distance = 0; distance < 20; ++distance) {
    const auto* line = lines_.peek(distance);
    if (line == nullptr ||
        (!line->text.empty() && !line->text.substr(0, line->text.find_first_not_of(' ') + 1).ends_with('\t')))
      break;
    if (line->text.empty()) continue;
    const std::size_t cells = std::ranges::count(line->text, '\t');
    std::string row = std::to_string(count_ + 1) +
                      std::string(layout.width - std::min(layout.width, cells + 1), '\t') + line->text;
    for (std::size_t taken = 0; taken <= distance; ++taken) lines_.next();
    return row;
  }
  return "";
}

GRAFT_DEFINITION void ConlluReader::write_token(const Row& row, std::uint32_t word_count) {
  WrittenToken& token = written_.emplace_back();
  detail::assign_as_token(token.form, row.cell(Field::form));
  token.word_count = word_count;
  token.has_space_after = row.cell(Field::misc).find("SpaceAfter=No") == std::string_view::npos;
}

GRAFT_DEFINITION void ConlluReader::add_word(const Row& row, std::size_t line) {
  const auto refuse = [&](const std::string& cause) { fault_.emplace(name(), line, cause); };
  if (!row.is_whole()) {
    return refuse("a CoNLL-U line has " +
                  (layout_->width == 0 ? "12 or more" : std::to_string(layout_->width)) +
                  " tab-separated columns, but this one has " + std::to_string(row.size()));
  }
  if (row.has(Field::id) && parse_number<std::size_t>(row.cell(Field::id)) != count_ + 1) {
    return refuse("word " + std::to_string(count_ + 1) + " should come next, but the ID is '" +
                  std::string(row.cell(Field::id)) + "'");
  }
  if (count_ == max_sentence_words) {
    fault_.emplace(name(), first_line_, detail::past_limit(max_sentence_words, "words"), BadLine::past_limit);
    return;
  }
  if (count_ == words_.size()) words_.emplace_back();
  Word& word = words_[count_++];
  word.line = line;
  word.head = parse_number<std::uint32_t>(row.cell(Field::head));
  if (!word.head && !row.value(Field::head).empty())
    return refuse("the head '" + std::string(row.cell(Field::head)) + "' is not a word's number");
  detail::assign_as_token(word.form, row.cell(Field::form));
  detail::assign_as_token(word.upos, row.value(Field::upos));
  detail::assign_as_token(word.xpos, row.value(Field::xpos));
  detail::assign_as_token(word.relation, row.value(Field::relation));
  if (word.form.empty()) {
    if (!written_.empty()) written_.back().has_space_after = true;
  } else if (count_ <= range_end_) {
    ++written_.back().word_count;
  } else {
    write_token(row, 1);
  }
}

GRAFT_DEFINITION DependencyTree ConlluReader::build() {
  std::erase_if(written_, [](const WrittenToken& token) { return token.word_count == 0; });
  const auto words = std::span(words_).first(count_);
  if (std::ranges::none_of(words, [](const Word& word) { return word.head.has_value(); })) {
    parse_failed_ = !words.empty();
    return {};
  }
  std::vector<DependencyWord> views;
  views.reserve(count_);
  for (const Word& word : words) {
    if (!word.head && !word.form.empty())
      throw BadLine(name(), word.line, "the word has no head, though others have");
    views.push_back({word.form.empty() ? std::string_view("_") : word.form, word.xpos, word.head.value_or(0),
                     word.relation, word.upos});
  }
  try {
    DependencyTree tree(views);
    const auto is_blank = [](const Word& word) { return word.form.empty(); };
    return std::ranges::any_of(words, is_blank) ? without_blank_words(std::move(views)) : std::move(tree);
  } catch (const TreeError& error) {
    throw BadLine(name(), words[error.position()].line,
                  error.what() + (" (the sentence starts on line " + std::to_string(first_line_) + ')'));
  }
}

GRAFT_DEFINITION DependencyTree ConlluReader::without_blank_words(std::vector<DependencyWord> all) const {
  std::vector<std::uint32_t> numbers(all.size() + 1);
  std::vector<DependencyWord> kept;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (words_[i].form.empty()) continue;
    kept.push_back(all[i]);
    numbers[i + 1] = static_cast<std::uint32_t>(kept.size());
  }
  for (DependencyWord& word : kept) {
    while (word.head != 0 && numbers[word.head] == 0) word.head = all[word.head - 1].head;
    word.head = numbers[word.head];
  }
  return DependencyTree(kept);
}

GRAFT_DEFINITION std::string format_conllu(const DependencyTree& tree) { return format_conllu(tree, {}); }

GRAFT_DEFINITION std::string format_conllu(const DependencyTree& tree,
                                           std::span<const WrittenToken> written) {
  const std::vector<std::uint32_t> token_of = token_of_each_word(written);
  if (!written.empty() && token_of.size() != tree.size())
    throw UsageError("the written tokens are not those of the tree");
  std::string text = tree.empty() ? "# text =\n" : "";
  const auto add_row = [&](const std::string& id, const std::array<std::string_view, 9>& columns) {
    text += id;
    for (const std::string_view column : columns) text.append("\t").append(column.empty() ? "_" : column);
    text += '\n';
  };
  const WrittenToken plain;
  for (std::uint32_t node = 0; node < tree.size(); ++node) {
    const WrittenToken& token = written.empty() ? plain : written[token_of[node]];
    const std::string_view spacing = token.has_space_after ? "" : "SpaceAfter=No";
    const std::string id = std::to_string(node + 1);
    if (token.word_count > 1 && (node == 0 || token_of[node - 1] != token_of[node]))
      add_row((id + '-').append(std::to_string(node + token.word_count)),
              {token.form, "", "", "", "", "", "", "", spacing});
    const std::string head = node == tree.root() ? "0" : std::to_string(tree.head(node) + 1);
    add_row(id, {tree.word(node), "", tree.coarse_label(node), tree.label(node), "", head,
                 tree.relation(node), "", token.word_count > 1 ? "" : spacing});
  }
  return text + '\n';
}

}  // namespace graft

namespace graft::detail {

GRAFT_DEFINITION ConlluLayout ConlluLayout::named(std::string_view names) {
  constexpr std::array<std::string_view, field_count> known{"ID",   "FORM",   "UPOS", "XPOS",
                                                            "HEAD", "DEPREL", "MISC"};
  const auto given = split_tokens(names);
  ConlluLayout layout{given.size()};
  for (std::size_t field = 0; field < field_count; ++field) {
    const auto found = std::ranges::find(given, known[field]);
    layout.columns[field] = found == given.end() ? absent : found - given.begin();
  }
  return layout;
}

GRAFT_DEFINITION ConlluLayout ConlluLayout::shown_by(const std::vector<std::string_view>& cells) {
  const auto has_head = [&](std::size_t at) { return parse_number<std::uint32_t>(cells[at]).has_value(); };
  if (cells.size() == 7 && !has_head(6)) return {7, {0, 1, absent, 3, 5, 6, absent}};
  if (cells.size() == 8 && has_head(6)) return {8, {0, 1, 3, 4, 6, 7, absent}};
  if (cells.size() < 12 || has_head(6) || std::ranges::count(cells, "") > 0) return {};
  const std::size_t predicted = has_head(8) ? 0 : 1;
  return {0, {0, 1, absent, cells[4] == "_" ? 5U : 4U, 8 + predicted, 10 + predicted, absent}};
}

GRAFT_DEFINITION std::vector<std::string_view> split_at_tabs(std::string_view line) {
  std::vector<std::string_view> cells;
  cells.reserve(10);
  for (std::size_t start = 0; start <= line.size();) {
    const std::size_t end = std::min(line.find('\t', start), line.size());
    cells.push_back(trim(line.substr(start, end - start)));
    start = end + 1;
  }
  return cells;
}

GRAFT_DEFINITION ConlluRow::ConlluRow(std::string_view line, std::size_t last_tabs,
                                      const ConlluLayout& layout)
    : layout_(layout), cells_(split_at_tabs(line)) {
  if (is_whole()) return;
  std::vector<std::string_view> filled = cells_;
  std::erase(filled, "");
  for (const auto& other : {filled, split_tokens(line)}) {
    if (!is_whole() && layout.fits(other.size())) cells_ = other;
  }
  if (cells_.size() > 1 && cells_.size() < layout.width && cells_.size() + last_tabs >= layout.width)
    cells_.resize(layout.width);
}

GRAFT_DEFINITION std::optional<std::uint32_t> ConlluRow::second_number(char mark) const {
  const std::string_view text = cell(Field::id);
  const std::size_t at = text.find(mark);
  if (at == std::string_view::npos || !parse_number<std::uint32_t>(text.substr(0, at))) return std::nullopt;
  return parse_number<std::uint32_t>(text.substr(at + 1));
}

GRAFT_DEFINITION bool ConlluRow::starts_sentence() const {
  const std::string_view id = cell(Field::id);
  return id == "1" || id.starts_with("1-") || id.starts_with("0.");
}

}  // namespace graft::detail
