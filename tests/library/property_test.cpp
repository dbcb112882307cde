// Seeded property tests: the fuzz targets on mutated inputs, and every system on random corpora.
#include <random>

#include "fuzz/corpora.hpp"
#include "fuzz/forests.hpp"
#include "fuzz/grammars.hpp"
#include "fuzz/models.hpp"
#include "fuzz/parsers.hpp"
#include "graft/graft.hpp"
#include "support/catch.hpp"

namespace graft::property_tests {

using Target = void (*)(std::string_view);

const std::map<std::string, Target> fuzz_targets{
    {"conllu", fuzz::conllu},     {"brackets", fuzz::brackets},
    {"links", fuzz::links},       {"arpa", fuzz::arpa},
    {"travatar", fuzz::travatar}, {"folder", fuzz::folder},
    {"model", fuzz::model},       {"grammar", fuzz::grammar},
    {"plf", fuzz::plf},           {"forest", fuzz::forest},
    {"nbest", fuzz::nbest},       {"markup", fuzz::markup},
    {"corpus", fuzz::corpus},     {"parser", fuzz::dependency_parser}};

/// In a fixed order.
std::set<std::filesystem::path> files_in(const std::filesystem::path& folder) {
  const std::filesystem::directory_iterator files(GRAFT_SOURCE_DIR / folder);
  return {begin(files), end(files)};
}

std::string mutated(std::string bytes, std::mt19937& random) {
  constexpr std::string_view likely = "()\t\n\r -_|#.019\"\\\xFF";
  for (auto edits = 1 + random() % 3; edits > 0 && !bytes.empty(); --edits) {
    const std::size_t at = random() % bytes.size();
    const auto kind = random() % 4;
    if (kind == 0) bytes.erase(at, 1 + random() % 8);
    if (kind == 1) bytes.insert(at, bytes.substr(random() % bytes.size(), 12));
    if (kind == 2) bytes[at] = likely[random() % likely.size()];
    if (kind == 3) bytes[at] = static_cast<char>(random());
  }
  return bytes;
}

TEST_CASE("what the fuzzers found stays mended") {
  for (const auto& folder : files_in("tests/fuzz/findings")) {
    for (const auto& file : files_in(folder)) {
      INFO(file);
      CHECK_NOTHROW(fuzz_targets.at(folder.filename())(testing::read_file(file)));
    }
  }
}

TEST_CASE("a mutated file is read soundly, or refused by name") {
  const std::string name = GENERATE("conllu", "brackets", "links", "arpa", "travatar", "grammar", "plf",
                                    "nbest", "markup", "corpus", "folder");
  std::mt19937 random(1);
  for (const auto& file :
       files_in(name == "folder" ? "tests/models/v1/tree-to-string" : "tests/fuzz/seeds/" + name)) {
    const std::string seed = testing::read_file(file);
    for (int turn = 0; turn < 150; ++turn) {
      INFO(file << ", turn " << turn);
      REQUIRE_NOTHROW(fuzz_targets.at(name)(turn == 0 ? seed : mutated(seed, random)));
    }
  }
}

/// Returns the bytes of one fuzz::Damage.
std::string random_damage(std::mt19937& random) {
  const std::array<std::uint32_t, 2> damage{static_cast<std::uint32_t>(random()),
                                            static_cast<std::uint32_t>(random() >> random() % 32)};
  return {reinterpret_cast<const char*>(damage.data()), sizeof damage};
}

TEST_CASE("a corrupt model of any system translates or throws") {
  std::mt19937 random(1);
  for (int turn = 0; turn < 700; ++turn) {
    INFO("turn " << turn);
    REQUIRE_NOTHROW(fuzz::model(static_cast<char>(turn) + (turn < 7 ? "" : random_damage(random))));
  }
}

TEST_CASE("a corrupt parser parses or throws") {
  std::mt19937 random(1);
  for (int turn = 0; turn < 300; ++turn) {
    INFO("turn " << turn);
    REQUIRE_NOTHROW(fuzz::dependency_parser(turn == 0 ? "" : random_damage(random)));
  }
}

/// Its arcs may cross.
DependencyTree random_tree(std::mt19937& random) {
  constexpr std::array words{"a", "b", "c", "d", "|||", "(", "<s>", "<unk>"};
  constexpr std::array tags{"NN", "VB", "DT", ""};
  std::vector<std::uint32_t> position(1 + random() % 7);
  std::iota(position.begin(), position.end(), 0);
  detail::SeededRandom(random()).shuffle(position);
  std::vector<DependencyWord> nodes(position.size());
  for (std::size_t i = 0; i < position.size(); ++i) {
    nodes[position[i]] = {words[random() % words.size()], tags[random() % tags.size()],
                          i == 0 ? 0 : position[random() % i] + 1};
  }
  return DependencyTree(nodes);
}

template <class Source, class Target>
Corpus<Source, Target> random_corpus(std::mt19937& random, const auto& as_source, const auto& as_target) {
  Corpus<Source, Target> corpus;
  for (int pair = 0; pair < 30; ++pair) {
    const DependencyTree source = random_tree(random);
    const DependencyTree target = random_tree(random);
    std::set<Link> links;
    for (auto count = random() % 6; count > 0; --count) {
      links.insert({static_cast<std::uint16_t>(random() % source.size()),
                    static_cast<std::uint16_t>(random() % target.size())});
    }
    corpus.add(as_source(source), as_target(target), {links.begin(), links.end()});
  }
  return corpus;
}

/// The model's stored copy decodes on four threads at once.
template <class M>
void check_system(const M& model, std::mt19937& random, const auto& as_input) {
  const testing::ScratchFolder folder;
  model.save(folder / "model");
  const M opened = M::open(folder / "model");
  const auto decoder_of = [](const M& one) {
    using hiero::make_decoder, labeling::make_decoder, order_template::make_decoder, transfer::make_decoder,
        tree_to_string::make_decoder, treelet::make_decoder;
    return make_decoder(one, {.search = {.beam = 8}});
  };
  const auto decoder = decoder_of(model);
  const auto shared = decoder_of(opened);
  std::vector<DependencyTree> inputs(16);
  std::ranges::generate(inputs, [&] { return random_tree(random); });
  std::vector<std::vector<Translation>> lists(inputs.size());
  parallel_for(inputs.size(), 4,
               [&](std::size_t i) { lists[i] = shared.translate(as_input(inputs[i]), {.size = 5}); });
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const auto alone = decoder.translate(as_input(inputs[i]), {.size = 5});
    REQUIRE(!alone.empty());
    CHECK(std::ranges::equal(alone, lists[i], {}, &Translation::words, &Translation::words));
    CHECK(std::ranges::is_sorted(alone, std::greater(), &Translation::score));
    std::set<std::vector<std::string>> strings;
    for (const Translation& translation : alone) {
      CHECK(strings.insert(translation.words).second);
      CHECK(translation.score == Approx(decoder.weights().dot(translation.features)).margin(1e-3));
    }
  }
}

TEST_CASE("every system trains on a random corpus, and its stored model serves many threads") {
  std::mt19937 random(GENERATE(1, 2));
  const auto same = [](const DependencyTree& tree) { return tree; };
  const auto view = [](const DependencyTree& tree) { return phrase_view(tree); };
  const auto views = [](const DependencyTree& tree) { return tokens(tree); };
  const auto words = [](const DependencyTree& tree) {
    const auto all = tokens(tree);
    return Tokens(all.begin(), all.end());
  };
  const auto dependencies = random_corpus<DependencyTree, Tokens>(random, same, words);
  const auto phrases = random_corpus<PhraseTree, Tokens>(random, view, words);
  check_system(treelet::train(dependencies), random, same);
  check_system(order_template::train(dependencies), random, same);
  check_system(tree_to_string::train(phrases), random, view);
  check_system(labeling::train(phrases), random, view);
  check_system(transfer::train(random_corpus<PhraseTree, PhraseTree>(random, view, view)), random, views);
  check_system(hiero::train(random_corpus<Tokens, Tokens>(random, words, words)), random, views);
}

}  // namespace graft::property_tests
