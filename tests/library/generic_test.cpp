// Every shipped decoder, over a user's tree type and with a user's feature, tuned and run.
#include <list>

#include "graft/graft.hpp"
#include "support/catch.hpp"

namespace graft::generic_tests {

struct Node {
  std::string label;
  std::string word;
  std::size_t position = 0;
  std::vector<Node> children{};
};

struct UserTree {
  Node top;
  const Node* root() const { return &top; }
  static std::vector<const Node*> children(const Node* node) {
    std::vector<const Node*> all;
    all.reserve(node->children.size());
    for (const Node& child : node->children) all.push_back(&child);
    return all;
  }
  static std::string label(const Node* node) { return node->label; }
  static std::string word(const Node* node) { return node->word; }
};

struct UserDependencies : UserTree {
  static std::size_t position(const Node* node) { return node->position; }
};

UserTree phrases(const std::string& noun) {
  return {{"ROOT", "", 0, {{"S", "", 0, {{"D", "the"}, {"J", "small"}, {"N", noun}, {"V", "sleeps"}}}}}};
}
UserDependencies dependencies(const std::string& noun) {
  return {{{"V", "sleeps", 3, {{"N", noun, 2, {{"D", "the", 0}, {"J", "small", 1}}}}}}};
}
std::list<std::string> words(const std::string& noun) { return {"the", "small", noun, "sleeps"}; }

struct Informal {
  static constexpr std::array names{"informal"};
  WordId word;
  void score(const Rule auto& rule, FeatureValues& values) const {
    values.add(0, static_cast<double>(std::ranges::count(rule.target(), Symbol::word(word))));
  }
};

/// "cat" is mostly "chat", and sometimes "minou".
template <class Source, class Target = Tokens>
Corpus<Source, Target> corpus(const auto& make_source) {
  Corpus<Source, Target> pairs;
  for (const std::string noun : {"chat", "chat", "chat", "minou", "minou", "chien"}) {
    const PhraseTree tree = parse_brackets("(S (D le) (J petit) (N " + noun + ") (V dort))");
    Target target;
    if constexpr (std::same_as<Target, Tokens>) {
      target = {"le", "petit", noun, "dort"};
    } else {
      target = tree;
    }
    pairs.add(make_source(noun == "chien" ? "dog" : "cat"), target, parse_links("0-0 1-1 2-2 3-3"));
  }
  return pairs;
}

const auto as_dependencies = [](const std::string& noun) { return to_dependency_tree(dependencies(noun)); };
const auto as_phrases = [](const std::string& noun) { return to_phrase_tree(phrases(noun)); };

Informal informal(const auto& model) { return {model.language.words().find("minou")}; }

void check_tuning(auto decoder, const auto& input) {
  const auto best = [&] { return decoder.translate(input).at(0); };
  decoder.set_named_weights({{"informal", -1}});
  REQUIRE(join_tokens(best().words) == "le petit chat dort");
  tune(decoder, std::vector{input}, References({{"le petit minou dort"}}),
       {.optimizer = Optimizer::mert, .step = 1}, 1);
  CHECK(join_tokens(best().words) == "le petit minou dort");
  CHECK(decoder.feature_names().back() == "informal");
  CHECK(best().features.tail(1)[0] == 1);
  CHECK(decoder.named_weights().at("informal") != -1);
}

TEST_CASE("treelet is generic") {
  const auto model = treelet::train(corpus<DependencyTree>(as_dependencies));
  check_tuning(treelet::make_decoder(model, {}, informal(model)), dependencies("cat"));
}

TEST_CASE("template is generic") {
  const auto model = order_template::train(corpus<DependencyTree>(as_dependencies));
  check_tuning(order_template::make_decoder(model, {}, informal(model)), dependencies("cat"));
}

TEST_CASE("tree-to-string is generic") {
  const auto model = tree_to_string::train(corpus<PhraseTree>(as_phrases));
  check_tuning(tree_to_string::make_decoder(model, {}, informal(model)), phrases("cat"));
}

TEST_CASE("labeling is generic") {
  const auto model = labeling::train(corpus<PhraseTree>(as_phrases));
  check_tuning(labeling::make_decoder(model, {}, informal(model)), phrases("cat"));
}

TEST_CASE("transfer is generic") {
  const auto model = transfer::train(corpus<PhraseTree, PhraseTree>(as_phrases));
  check_tuning(transfer::make_decoder(model, {}, informal(model)), words("cat"));
}

}  // namespace graft::generic_tests
