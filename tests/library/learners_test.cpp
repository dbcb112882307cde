// Learners in the library: training them into a model, storing their data, and making their features.
#include "graft/handle/model_handle.hpp"
#include "graft/io/conllu.hpp"
#include "graft/model/standard_learners.hpp"
#include "graft/systems/treelet/decoder.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace learner_tests {

using namespace graft;
using namespace graft::testing;

const std::filesystem::path stored_models = GRAFT_SOURCE_DIR "/tests/models";

DependencyTree first_test_tree() {
  return ConlluReader(LineReader(GRAFT_SOURCE_DIR "/examples/sample/test.en.conllu"))
      .next()
      .value_or(DependencyTree());
}

double value_of(const std::string& name, const auto& decoder, const auto& translation) {
  const auto& names = decoder.feature_names();
  const auto found = std::ranges::find(names, name);
  REQUIRE(found != names.end());
  return translation.features[found - names.begin()];
}

struct WordCounts {
  static constexpr std::string_view file_kind = "word counts";
  static constexpr std::uint32_t file_version = 1;
  std::map<WordId, int> counts;
  void serialize(Archive auto& archive) { archive(counts); }
};

struct Frequency {
  static constexpr std::array names{"frequency"};
  const WordCounts* data;
  int scale;
  void score(const Rule auto& rule, FeatureValues& values) const {
    for (const Symbol symbol : rule.target()) {
      if (symbol.is_word() && data->counts.contains(symbol.id()))
        values.add(0, scale * data->counts.at(symbol.id()));
    }
  }
};

struct FrequencyLearner {
  using Data = WordCounts;
  int bonus = 0;
  int scale = 1;

  void describe(SettingList& list) { list.number("bonus", bonus, 0, 9, "added to each count"); }
  void describe_decoding(SettingList& list) { list.number("scale", scale, 1, 9, "multiplies each count"); }
  static NamedWeights default_weights() { return {{"frequency", 1e-6}}; }
  static Data train(const TrainingCorpus& corpus, const TrainingJob& /*job*/) {
    Data data;
    for (const WordId word : corpus.bitext().target[0]) ++data.counts[word];
    return data;
  }
  Frequency feature(const Data& data, const Vocabulary& /*words*/) const { return {&data, scale + bonus}; }
};

TEST_CASE("a learner is trained into a model by its word ids, and opens with its options") {
  const ScratchFolder folder;
  const DependencyTree tree = first_test_tree();
  auto model = treelet::Model::open(stored_models / "v3/treelet");
  CHECK_THROWS_WITH(ModelHandle(stored_models / "v3/treelet", {FrequencyLearner{}}),
                    Catch::Contains("this model has no learned-word-counts.bin"));
  const Tokens plain = treelet::make_decoder(model).translate(tree).at(0).words;
  REQUIRE(std::ranges::count(plain, plain.back()) == 1);

  PackedCorpus<Tokens> corpus;
  corpus.add({"x"}, Tokens{"unheard-of", plain.back(), plain.back()}, {});
  const FrequencyLearner learner{.bonus = 4};
  train_into(model, learner, corpus);
  const Vocabulary& words = model.language.words();
  CHECK(model.learned.get<WordCounts>().counts ==
        std::map<WordId, int>{{words.find("<unk>"), 1}, {words.find(plain.back()), 2}});
  const auto listed = treelet::make_decoder(model, {}, feature_of(learner, model));
  CHECK(value_of("frequency", listed, listed.translate(tree).at(0)) == 2 * 5);

  // A program that does not know the type saves the file again as it is.
  model.save(folder / "first");
  treelet::Model::open(folder / "first").save(folder / "second");
  const ModelHandle handle(folder / "second", {FrequencyLearner{}}, {{"scale", "3"}});
  CHECK(value_of("frequency", handle, handle.translate(tree).at(0)) == 2 * 7);
  CHECK(handle.named_weights().at("frequency") == 1e-6);
  CHECK_THROWS_AS(ModelHandle(folder / "second", {FrequencyLearner{}}, {{"scale", "30"}}), UsageError);

  // Another model leaves no file of the one that it replaces, but keeps a user's file of a like name.
  folder.write("second/learned-by-me.bin", "mine");
  treelet::Model::open(stored_models / "v3/treelet").save(folder / "second");
  CHECK_FALSE(std::filesystem::exists(folder / "second/learned-word-counts.bin"));
  CHECK(read_file(folder / "second/learned-by-me.bin") == "mine");
  CHECK_THROWS_AS(LearnedData::file_name("../up"), UsageError);
}

TEST_CASE("the stored files of graft's own learners give their stored values") {
  const auto model = treelet::Model::open(stored_models / "v3/treelet-learned");
  const Decoder decoder(
      treelet::RuleSource(model, {}),
      FeatureSet(model.language.feature(), feature_of(ContextLearner{}, model),
                 feature_of(WordClassLearner{}, model), feature_of(ReorderingLearner{}, model)),
      {{"lm", 1}, {"context", 1}});
  const Translation best = decoder.translate(first_test_tree()).at(0);
  CHECK(value_of("context", decoder, best) == Approx(31.9152).epsilon(1e-3));
  CHECK(value_of("classlm", decoder, best) == Approx(-5.99891).epsilon(1e-3));
  CHECK(model.learned.unread_files().empty());

  // Whatever rules make it, a translation's swaps are those of its links.
  const auto whole = treelet::make_decoder(model);
  const DependencyTree tree = first_test_tree();
  const SentenceReordering odds =
      model.learned.get<ReorderingModel>().read(tokens(tree), SwapFeature::tree_reach);
  std::size_t checked = 0;
  for (const Translation& translation : whole.translate(tree, {.size = 30, .distinct = false})) {
    const Links& links = translation.alignment;
    if (links.size() != tree.size() || std::ranges::adjacent_find(links, {}, &Link::source) != links.end())
      continue;
    double sum = 0;
    for (const Link first : links) {
      for (const Link second : links) {
        if (first.source < second.source && first.target > second.target)
          sum += odds.swap_odds(first.source, second.source) / std::sqrt(second.source - first.source);
      }
    }
    CHECK(value_of("swapodds", whole, translation) + value_of("swapown", whole, translation) ==
          Approx(sum).margin(1e-3));
    checked += sum != 0 ? 1 : 0;
  }
  CHECK(checked > 5);
}

struct Chain {
  Tokens words;
  static std::size_t root() { return 0; }
  std::vector<std::size_t> children(std::size_t node) const {
    return std::vector(node + 1 < words.size() ? 1 : 0, node + 1);
  }
  static std::string_view label(std::size_t /*node*/) { return "X"; }
  std::string_view word(std::size_t node) const { return words[node]; }
  static std::size_t position(std::size_t node) { return node; }
};

struct OneRule {
  using Rule = TableRule;
  Vocabulary words;
  Forest<Rule> forest(const Chain& /*input*/) const {
    Forest<Rule> built(words);
    built.add_edge(built.add_node(), Rule(built.arena(), {built.symbols(Tokens{"done"})}));
    return built;
  }
};

struct LastParent {
  static constexpr std::array names{"parent"};
  static void score(const TableRule& /*rule*/, FeatureValues& values, const OwnWords& place) {
    values.add(0, place.sentence().parent(place.sentence().size() - 1));
  }
};

TEST_CASE("a tree type of one's own gives features their sentence") {
  const Decoder decoder(OneRule{}, FeatureSet(LastParent{}));
  CHECK(decoder.translate(Chain{{"a", "b", "c", "d"}}).at(0).features[0] == 2);
}

}  // namespace learner_tests
