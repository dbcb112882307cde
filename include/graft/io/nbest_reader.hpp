// Reads the n-best lists of graft, Moses and cdec, with any values that a user has added:
//
//   id ||| words ||| name= value name=value ... ||| total
//
// Ids count from 0, in order and without a gap. Further values of one name become `name.2` and so on. A lone
// number in a fifth or later field is the value `column5` and so on; other such fields are ignored. Every
// line must have every name, but for sparse ones: those with a `_`, unless most lines have them and some
// value is not a whole number.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "graft/core/numbers.hpp"
#include "graft/io/line_reader.hpp"
#include "graft/io/nbest_format.hpp"

namespace graft {

/// One system's lists for a set of sentences. A translation has its words, values and score.
struct NbestLists {
  /// For messages.
  std::string name;
  std::vector<std::string> feature_names;
  std::vector<std::vector<Translation>> sentences;
};

namespace detail {

class NbestParser {
 public:
  explicit NbestParser(LineReader& reader) : reader_(reader) {}

  NbestLists read() {
    while (const auto line = reader_.next()) {
      if (!line->empty()) read_line(*line);
    }
    if (lines_.empty()) throw DataError(reader_.name(), 0, "there is no n-best line in it");
    NbestLists lists{reader_.name(), {}, std::vector<std::vector<Translation>>(lines_.back().id + 1)};
    std::vector<std::uint32_t> columns(names_.size(), no_id);
    for (WordId name = 0; name < names_.size(); ++name) {
      if (is_sparse(name)) continue;
      columns[name] = static_cast<std::uint32_t>(lists.feature_names.size());
      lists.feature_names.emplace_back(names_.spell(name));
    }
    for (Line& line : lines_) {
      place_values(line, columns, lists.feature_names);
      lists.sentences[line.id].push_back(std::move(line.translation));
    }
    return lists;
  }

 private:
  struct Line {
    std::size_t number = 0;
    std::size_t id = 0;
    Translation translation{};
    std::vector<std::pair<WordId, double>> values{};
  };
  struct Use {
    std::size_t lines = 0;
    std::size_t last_line = 0;
    bool has_fraction = false;
  };

  static std::vector<std::string_view> split_fields(std::string_view text) {
    std::vector<std::string_view> fields;
    for (std::size_t at = 0; (at = text.find("|||")) != std::string_view::npos; text.remove_prefix(at + 3))
      fields.push_back(trim(text.substr(0, at)));
    fields.push_back(trim(text));
    return fields;
  }

  void read_line(std::string_view text) {
    const auto fields = split_fields(text);
    if (fields.size() < 4) throw reader_.error("an n-best line is `id ||| words ||| values ||| total`");
    const std::size_t id = read_id(fields[0]);
    Line& line = lines_.emplace_back(Line{reader_.line_number(), id});
    for (const std::string_view token : split_tokens(fields[1])) {
      std::string& word = line.translation.words.emplace_back(token);
      for (std::size_t at = 0; (at = word.find(escaped_bar, at)) != std::string::npos;)
        word.replace(at, escaped_bar.size(), "|");
    }
    read_values(fields[2]);
    line.translation.score = number(fields[3], "the total");
    for (std::size_t index = 4; index < fields.size(); ++index) {
      const std::string_view field = fields[index];
      const bool is_link = field.find('-', 1) != std::string_view::npos && !parse_number<double>(field);
      if (split_tokens(field).size() == 1 && !is_link) add_value("column" + std::to_string(index + 1), field);
    }
  }

  std::size_t read_id(std::string_view text) const {
    const auto id = parse_number<std::size_t>(text);
    if (!id) throw reader_.error("'" + std::string(text) + "' is not a sentence number");
    const std::size_t next = lines_.empty() ? 0 : lines_.back().id + 1;
    if (*id > next) throw reader_.error("sentence " + std::to_string(next) + " is missing before this line");
    if (*id + 1 < next) {
      throw reader_.error("sentence " + std::to_string(*id) + " comes after sentence " +
                          std::to_string(next - 1) + "; the lines must be in the order of their ids");
    }
    return *id;
  }

  void read_values(std::string_view text) {
    std::string name;
    std::size_t count = 0;
    const auto require_value = [&] {
      if (!name.empty() && count == 0) throw reader_.error("'" + name + "' has no value");
    };
    for (std::string_view token : split_tokens(text)) {
      if (const std::size_t equals = token.rfind('='); equals != std::string_view::npos) {
        require_value();
        name = token.substr(0, equals);
        count = 0;
        token.remove_prefix(equals + 1);
        if (token.empty()) continue;
      }
      if (name.empty())
        throw reader_.error("the value '" + std::string(token) + "' has no name; write `name= value`");
      ++count;
      add_value(count == 1 ? name : name + '.' + std::to_string(count), token);
    }
    require_value();
  }

  double number(std::string_view text, const std::string& what) const {
    const auto value = parse_number<double>(text);
    if (value && std::isfinite(static_cast<float>(*value))) return *value;
    throw reader_.error(what + " is '" + std::string(text) + "', which is not a finite number");
  }

  void add_value(const std::string& name, std::string_view text) {
    const double value = number(text, "the value of '" + name + "'");
    const WordId id = names_.add(name);
    uses_.resize(names_.size());
    Use& use = uses_[id];
    if (use.last_line == reader_.line_number()) throw reader_.error("'" + name + "' is named twice");
    use = {use.lines + 1, reader_.line_number(), use.has_fraction || value != std::round(value)};
    lines_.back().values.emplace_back(id, value);
  }

  bool is_sparse(WordId name) const {
    const Use& use = uses_[name];
    return names_.spell(name).find('_') != std::string_view::npos &&
           !(use.has_fraction && use.lines * 2 > lines_.size());
  }

  void place_values(Line& line, std::span<const std::uint32_t> columns,
                    std::span<const std::string> dense) const {
    Translation& translation = line.translation;
    translation.features = Eigen::VectorXd::Constant(std::ssize(dense), NAN);
    for (const auto& [name, value] : std::exchange(line.values, {})) {
      if (columns[name] != no_id) {
        translation.features[columns[name]] = value;
      } else if (value != 0) {
        translation.sparse.push_back({std::string(names_.spell(name)), value});
      }
    }
    std::ranges::sort(translation.sparse, {}, &SparseValue::name);
    for (Eigen::Index column = 0; column < translation.features.size(); ++column) {
      if (!std::isnan(translation.features[column])) continue;
      throw DataError(reader_.name(), line.number,
                      "this line has no value for '" + dense[column] + "', which other lines have");
    }
  }

  LineReader& reader_;
  std::vector<Line> lines_;
  Vocabulary names_;
  std::vector<Use> uses_;
};

}  // namespace detail

/// Throws DataError with the line and the cause.
[[nodiscard]] inline NbestLists read_nbest(LineReader reader) { return detail::NbestParser(reader).read(); }

}  // namespace graft
