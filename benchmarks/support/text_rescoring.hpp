// Scores a given translation of a tree from a Travatar model's text files, by its best derivation. It shares
// no code with graft, so it can confirm graft's scores.
#pragma once

#include <algorithm>
#include <fstream>
#include <limits>
#include <map>
#include <sstream>
#include <string>
#include <unordered_map>
#include <vector>

namespace graft::bench {

using Words = std::vector<std::string>;
using TextWeights = std::map<std::string, double>;

inline Words split(const std::string& text, const std::string& separator = " ") {
  Words parts;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + separator.size()) {
    end = std::min(text.find(separator, start), text.size());
    if (end > start || separator != " ") parts.push_back(text.substr(start, end - start));
  }
  return parts;
}

inline TextWeights parse_values(const std::string& text) {
  TextWeights values;
  std::istringstream tokens(text);
  for (std::string token; tokens >> token;) {
    values[token.substr(0, token.rfind('='))] = std::stod(token.substr(token.rfind('=') + 1));
  }
  return values;
}

class TextLanguageModel {
 public:
  explicit TextLanguageModel(const std::string& arpa_path) {
    std::ifstream file(arpa_path);
    for (std::string line; std::getline(file, line);) {
      const Words fields = split(line, "\t");
      if (fields.size() >= 2)
        ngrams_[fields[1]] = {std::stod(fields[0]), fields.size() > 2 ? std::stod(fields[2]) : 0};
    }
  }

  /// The weighted values of "lm" and "lmunk".
  double score(Words words, TextWeights weights) const {
    double total = 0;
    for (std::string& word : words) {
      if (ngrams_.contains(word)) continue;
      word = "<unk>";
      total += weights["lmunk"];
    }
    words.emplace_back("</s>");
    std::string history = "<s> ";
    for (const std::string& word : words) {
      for (; !ngrams_.contains(history + word); history.erase(0, history.find(' ') + 1)) {
        const auto context = ngrams_.find(history.substr(0, history.size() - 1));
        if (context != ngrams_.end()) total += weights["lm"] * context->second.backoff;
      }
      total += weights["lm"] * ngrams_.at(history + word).probability;
      history.append(word).append(" ");
    }
    return total;
  }

 private:
  struct Entry {
    double probability;
    double backoff;
  };
  std::unordered_map<std::string, Entry> ngrams_;
};

/// One tree, and the rules that match in it.
class TextForest {
 public:
  explicit TextForest(const std::string& brackets) {
    std::string spaced;
    for (const char letter : brackets) {
      const char* gap = letter == '(' || letter == ')' ? " " : "";
      spaced.append(gap).append(1, letter).append(gap);
    }
    std::size_t at = 0;
    parse(split(spaced), at);
  }

  void offer(const Words& source, const Words& fields, TextWeights& weights) {
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
      Application rule;
      if (std::size_t at = 0; !matches(node, source, at, rule.tails)) continue;
      rule.target = split(fields[1]);
      rule.target.erase(std::ranges::find(rule.target, "@"), rule.target.end());
      for (const auto& [name, value] : parse_values(fields[2])) rule.score += weights[name] * value;
      nodes_[node].rules.push_back(rule);
    }
  }

  /// Of the rules alone; minus infinity if no derivation gives these words.
  double best_score(const Words& words, double fallback_weight) const {
    const std::vector<double> nowhere(words.size() + 1, unreachable);
    std::vector<Chart> charts;
    for (const Node& node : nodes_) {
      Chart chart(words.size() + 1, nowhere);
      for (const Application& rule :
           node.rules.empty() ? std::vector{fallback(node, fallback_weight)} : node.rules) {
        for (std::size_t start = 0; start <= words.size(); ++start) {
          std::vector<double> ends = nowhere;
          ends[start] = rule.score;
          for (const std::string& symbol : rule.target) ends = advance(ends, symbol, rule, words, charts);
          for (std::size_t end = start; end < ends.size(); ++end)
            chart[start][end] = std::max(chart[start][end], ends[end]);
        }
      }
      charts.push_back(chart);
    }
    return charts.back().front().back();
  }

 private:
  static constexpr double unreachable = -std::numeric_limits<double>::infinity();
  /// A node's best score for each start and end in the translation.
  using Chart = std::vector<std::vector<double>>;

  struct Application {
    Words target;
    std::vector<std::size_t> tails;
    double score = 0;
  };
  struct Node {
    std::string label;
    std::string quoted_word{};
    std::vector<std::size_t> children{};
    std::vector<Application> rules{};
  };

  /// Binarises to the right, and numbers children before parents.
  std::size_t parse(const Words& tokens, std::size_t& at) {
    Node node{tokens.at(at + 1)};
    for (at += 2; tokens.at(at) != ")"; ++at) {
      if (tokens[at] == "(") {
        node.children.push_back(parse(tokens, at));
      } else {
        node.quoted_word = '"' + tokens[at] + '"';
      }
    }
    for (auto& children = node.children; children.size() > 2; children.back() = nodes_.size() - 1) {
      nodes_.push_back({node.label + '\'', "", {children.end() - 2, children.end()}});
      children.pop_back();
    }
    nodes_.push_back(node);
    return nodes_.size() - 1;
  }

  bool matches(std::size_t id, const Words& source, std::size_t& at, std::vector<std::size_t>& tails) const {
    const Node& node = nodes_[id];
    const std::string& token = source[at++];
    if (token == ")") return false;
    if (source[at] != "(") {
      tails.push_back(id);
      return token.front() == 'x' && token.substr(token.find(':') + 1) == node.label;
    }
    ++at;
    if (token != node.label || (node.children.empty() && source[at++] != node.quoted_word)) return false;
    const auto child_matches = [&](std::size_t child) { return matches(child, source, at, tails); };
    return std::ranges::all_of(node.children, child_matches) && source[at++] == ")";
  }

  static Application fallback(const Node& node, double weight) {
    Application rule{{}, node.children, weight};
    if (node.children.empty()) rule.target.push_back(node.quoted_word);
    for (std::size_t i = 0; i < node.children.size(); ++i) rule.target.push_back('x' + std::to_string(i));
    return rule;
  }

  static std::vector<double> advance(const std::vector<double>& ends, const std::string& symbol,
                                     const Application& rule, const Words& words,
                                     const std::vector<Chart>& charts) {
    std::vector<double> next(ends.size(), unreachable);
    for (std::size_t at = 0; at < ends.size(); ++at) {
      if (ends[at] == unreachable) continue;
      if (symbol.front() == '"') {
        if (at < words.size() && symbol == '"' + words[at] + '"') next[at + 1] = ends[at];
        continue;
      }
      const std::vector<double>& tail = charts[rule.tails.at(std::stoul(symbol.substr(1)))][at];
      for (std::size_t end = at; end < ends.size(); ++end)
        next[end] = std::max(next[end], ends[at] + tail[end]);
    }
    return next;
  }

  std::vector<Node> nodes_;
};

struct Claim {
  std::string tree;
  Words translation;
};

inline std::vector<double> rescore(const std::vector<Claim>& claims, const std::string& rules_path,
                                   const std::string& arpa_path, TextWeights weights) {
  std::vector<TextForest> forests;
  forests.reserve(claims.size());
  for (const Claim& claim : claims) forests.emplace_back(claim.tree);
  std::ifstream rules(rules_path);
  for (std::string line; std::getline(rules, line);) {
    const Words fields = split(line, " ||| ");
    const Words source = split(fields.at(0));
    for (TextForest& forest : forests) forest.offer(source, fields, weights);
  }
  const TextLanguageModel language(arpa_path);
  std::vector<double> scores(claims.size());
  for (std::size_t i = 0; i < claims.size(); ++i) {
    const Words& words = claims[i].translation;
    scores[i] = forests[i].best_score(words, weights["unk"]) + language.score(words, weights);
  }
  return scores;
}

}  // namespace graft::bench
