// A whole graft program with a seventh system, "chunks", that has its own tree, reader, rule and trainer. Its
// source is text in which square brackets group words. A group is translated as a phrase that training saw,
// or part by part, in order or reversed. docs/own-system.md goes through it.
//
//   custom_system train --system chunks --source train.chunks --target train.fr --model model
//   echo '[ the cat ] [ sees [ a dog ] ] .' | custom_system translate --model model
#include <cmath>
#include <graft/count/key_counts.hpp>
#include <graft/features/counts.hpp>
#include <graft/model/standard_learners.hpp>
#include <graft/program/adapter.hpp>
#include <map>
#include <numeric>

using namespace graft;

// The tree. Groups come after their parts, so the last one is the sentence, and a word is a group without
// parts.
struct Chunks {
  struct Group {
    WordSpan span;
    std::vector<NodeId> parts{};
    void serialize(Archive auto& archive) { archive(span, parts); }
  };
  Tokens words;
  std::vector<Group> groups;

  void serialize(Archive auto& archive) { archive(words, groups); }
  friend const Tokens& tokens(const Chunks& chunks) { return chunks.words; }
};

// The reader. The program adds the file and the line to the message of what it throws.
Chunks read_chunks(std::string_view line) {
  Chunks chunks;
  std::vector<Chunks::Group> open(1);
  const auto close = [&] {
    open.back().span.end = static_cast<std::uint32_t>(chunks.words.size());
    if (open.back().span.size() == 0) throw Error("a group has no words");
    chunks.groups.push_back(open.back());
    open.pop_back();
    if (!open.empty()) open.back().parts.push_back(static_cast<NodeId>(chunks.groups.size() - 1));
  };
  for (const std::string_view token : split_tokens(line)) {
    if (token == "]" && open.size() == 1) throw Error("a ] closes no group");
    if (token != "]") open.push_back({{static_cast<std::uint32_t>(chunks.words.size())}});
    if (token != "]" && token != "[") chunks.words.emplace_back(token);
    if (token != "[") close();
  }
  if (open.size() > 1) throw Error("a [ is not closed");
  close();
  return chunks;
}

// The rule. The search needs only its arity and its target side; its links let features see the source.
struct ChunkRule {
  std::vector<Symbol> symbols;
  Links word_links{};
  float log_probability = 0;
  bool reverses = false;

  std::size_t arity() const { return count_variables(symbols); }
  const std::vector<Symbol>& target() const { return symbols; }
  const Links& links() const { return word_links; }
  void serialize(Archive auto& archive) { archive(symbols, word_links, log_probability); }
};

struct RuleValues {
  static constexpr std::array names{"phrase", "reversals"};
  static void score(const ChunkRule& rule, FeatureValues& values) {
    values.add(0, rule.log_probability);
    values.add(1, rule.reverses ? 1 : 0);
  }
};

// What the model stores. Its kind is the system's name.
struct ChunkTables {
  static constexpr std::string_view file_kind = "chunks";
  static constexpr std::uint32_t file_version = 1;
  Vocabulary source_words;
  std::map<std::vector<WordId>, std::vector<ChunkRule>> phrases;
  void serialize(Archive auto& archive) { archive(source_words, phrases); }
};

// The rule source says which rules apply where.
struct ChunkSource {
  using Rule = ChunkRule;
  const Model<ChunkTables>* model;

  Forest<Rule> forest(const Chunks& chunks) const {
    Forest<Rule> built(model->language.words());
    for (const auto& [span, parts] : chunks.groups) {
      const NodeId node = built.add_node();
      std::vector<std::uint32_t> positions(span.size());
      std::iota(positions.begin(), positions.end(), span.begin);
      std::vector<WordId> words(span.size());
      std::ranges::transform(positions, words.begin(), [&](std::uint32_t at) {
        return model->tables.source_words.find(chunks.words[at]);
      });
      if (const auto known = model->tables.phrases.find(words); known != model->tables.phrases.end()) {
        built.add_edge(node, built.add_bundle(known->second), {}, {positions});
      } else if (parts.empty()) {
        built.add_edge(node, Rule{{Symbol::word(built.word_id(chunks.words[span.begin]))}, {{0, 0}}}, {},
                       {positions});
      }
      if (parts.empty()) continue;
      Rule in_order;
      for (std::uint32_t part = 0; part < parts.size(); ++part)
        in_order.symbols.push_back(Symbol::variable(part));
      built.add_edge(node, in_order, parts);
      built.add_edge(node, Rule{{in_order.symbols.rbegin(), in_order.symbols.rend()}, {}, 0, true}, parts);
    }
    return built;
  }
};

// Counts a group with the target words between its links, unless one of those is linked to a word outside it.
void extract(WordSpan span, std::span<const WordId> source, std::span<const WordId> target,
             const Links& links, KeyCounter& counter) {
  const auto is_inside = [&](Link link) { return link.source >= span.begin && link.source < span.end; };
  Links own;
  std::ranges::copy_if(links, std::back_inserter(own), is_inside);
  if (own.empty()) return;
  const auto [first, last] = std::ranges::minmax(own, {}, &Link::target);
  for (const Link link : links) {
    if (!is_inside(link) && link.target >= first.target && link.target <= last.target) return;
  }
  for (Link& link : own)
    link = {static_cast<std::uint16_t>(link.source - span.begin),
            static_cast<std::uint16_t>(link.target - first.target)};
  counter.add(source.subspan(span.begin, span.size()),
              target.subspan(first.target, last.target - first.target + 1), own);
}

struct ChunkParts {
  using Source = Chunks;
  using Target = Tokens;
  using Input = Chunks;
  using Model = graft::Model<ChunkTables>;
  using DecodeOptions = SearchOptions;
  struct TrainOptions {
    std::size_t max_phrase = 5;
    void describe(SettingList& list) {
      list.number("max-phrase", max_phrase, 1, 100, "most words in a phrase");
    }
  };

  static constexpr auto read = read_chunks;
  static const Vocabulary& source_words(const Model& model) { return model.tables.source_words; }

  static Model train(const PackedCorpus<Chunks>& corpus, const TrainOptions& options,
                     const TrainingJob& job) {
    const Bitext& bitext = corpus.bitext();
    const KeyCounts counts(
        corpus.size(), job.workers(), job.reporter, [&](std::size_t pair, KeyCounter& counter) {
          const Chunks chunks = corpus.source()[pair];
          for (const Chunks::Group& group : chunks.groups) {
            if (group.span.size() <= options.max_phrase)
              extract(group.span, bitext.source[pair], bitext.target[pair], corpus.links()[pair], counter);
          }
        });
    std::map<std::vector<WordId>, float> totals;
    counts.for_each<WordId, WordId, Link>(
        [&](std::uint32_t count, auto source, auto /*target*/, auto /*links*/) {
          totals[{source.begin(), source.end()}] += static_cast<float>(count);
        });
    ChunkTables tables{bitext.source_words, {}};
    counts.for_each<WordId, WordId, Link>([&](std::uint32_t count, auto source, auto target, auto links) {
      const std::vector<WordId> words(source.begin(), source.end());
      ChunkRule rule{{}, {links.begin(), links.end()}, std::log(static_cast<float>(count) / totals[words])};
      std::ranges::transform(target, std::back_inserter(rule.symbols), Symbol::word);
      tables.phrases[words].push_back(rule);
    });
    const NamedWeights weights{{"phrase", 0.4}, {"reversals", -0.5}, {"lm", 0.5}, {"words", 0.5}};
    return {tables, TargetLanguage::without_classes(bitext, job), weights, to_settings(options)};
  }

  static auto make_decoder(const Model& model, const SearchOptions& options, const auto&... extra) {
    const FeatureSet features(RuleValues{}, model.language.feature(), WordCount{}, extra...);
    return Decoder(ChunkSource{&model}, features, model.weights, options);
  }
};

int main(int argc, char** argv) {
  return program::run(argc, argv, {program::adapt_system<ChunkParts>(ContextLearner{})});
}
