// The library tunes a model of raw text on the tokens that the program would use, or refuses to.
#include "graft/handle/raw_tuning.hpp"

#include "graft/systems/hiero/decoder.hpp"
#include "graft/tune/tune.hpp"
#include "support/catch.hpp"

namespace raw_tuning {

using namespace graft;
using namespace graft::testing;

const std::filesystem::path raw_model = GRAFT_SOURCE_DIR "/tests/models/v1/hiero-raw";
const std::filesystem::path sample = GRAFT_SOURCE_DIR "/examples/sample";
const TuneOptions briefly{.rounds = 1, .nbest = 5};

std::vector<std::string> sample_lines(const std::string& name) {
  LineReader reader(sample / name);
  std::vector<std::string> lines;
  while (const auto line = reader.next()) lines.emplace_back(*line);
  return lines;
}

TEST_CASE("a raw model is tuned on raw files as on their tokens") {
  const RawText raw = RawText::open(raw_model).value();
  std::vector<Sentence> sentences;
  for (const std::string& line : sample_lines("dev.en"))
    sentences.emplace_back(raw.source_words(raw.source_tokens(line)));
  std::vector<std::string> references;
  for (const std::string& line : sample_lines("dev.fr"))
    references.push_back(join_tokens(raw.target_words(line)));
  const PlainTuneResult expected = ModelHandle(raw_model).tune(sentences, References({references}), briefly);
  CHECK(expected.bleu() > 30);

  ModelHandle handle(raw_model);
  const PlainTuneResult tuned = tune_on_raw_text(handle, sample / "dev.en", sample / "dev.fr", briefly);
  CHECK(tuned.round_bleu == expected.round_bleu);
  CHECK(tuned.weights == expected.weights);
  ModelHandle of_trees(raw_model);
  CHECK(tune_on_raw_text(of_trees, sample / "dev.en.conllu", sample / "dev.fr", briefly).round_bleu ==
        expected.round_bleu);
  CHECK_THROWS_WITH(tune_on_raw_text(handle, sample / "dev.en", sample / "test.fr"),
                    mentions("test.fr has 4"));
}

TEST_CASE("a handle that translates forests is tuned on the forests of raw text") {
  ModelHandle handle(GRAFT_SOURCE_DIR "/tests/models/v3/treelet-parser", {},
                     {{"parses", "forest"}, {"min-arc", "0"}});
  const double before = handle.named_weights().at("parse");
  const PlainTuneResult tuned =
      tune_on_raw_text(handle, sample / "train.en", sample / "train.fr", {.rounds = 2});
  // The feature would keep its weight if it never varied, as it does not over one tree.
  REQUIRE(tuned.best_round > 0);
  CHECK(handle.named_weights().at("parse") != before);
}

TEST_CASE("tuning a raw model on text that was not tokenised is refused") {
  ModelHandle handle(raw_model);
  CHECK_THROWS_WITH(handle.tune(sample / "dev.en.conllu", sample / "dev.fr"), mentions("tune_on_raw_text"));

  auto decoder = hiero::make_decoder(hiero::Model::open(raw_model));
  const std::vector<std::string> words{"the", "cat", "sleeps", "."};
  for (const std::string reference : {"Le chat dort .", "le chat dort.", "แมวสีดำนอนหลับอยู่ในสวนของเรา"}) {
    const References references({{reference}});
    CHECK_THROWS_WITH(handle.tune({Sentence(words)}, references), mentions("target_words"));
    CHECK_THROWS_WITH(tune(decoder, std::vector<std::vector<std::string>>{words}, references),
                      mentions("target_words"));
  }
  const References prepared({{std::string("le chat noir dort .")}});
  const std::vector<std::vector<std::string>> cased{{"The", "cat", "sleeps", "."}};
  CHECK_THROWS_WITH(tune(decoder, cased, prepared), mentions("source sentences have 'The'"));
  CHECK_THROWS_WITH(handle.tune({Sentence(cased.front())}, prepared),
                    mentions("source sentences have 'The'"));
  CHECK_NOTHROW(tune(decoder, std::vector<std::vector<std::string>>{words}, prepared, {.rounds = 0}));
}

TEST_CASE("a model of tokens is tuned on whatever it is given") {
  const std::filesystem::path folder = GRAFT_SOURCE_DIR "/tests/models/v2/hiero";
  auto decoder = hiero::make_decoder(hiero::Model::open(folder));
  const std::vector<std::vector<std::string>> cased{{"The", "cat", "sleeps."}};
  CHECK_NOTHROW(tune(decoder, cased, References({{std::string("Le chat dort.")}}), {.rounds = 0}));
  ModelHandle handle(folder);
  CHECK_THROWS_WITH(tune_on_raw_text(handle, sample / "dev.en", sample / "dev.fr"),
                    mentions("not trained on raw text"));
}

}  // namespace raw_tuning
