// How a ModelHandle combines the options that it is given with those that its model stores.
#include "graft/handle/model_handle.hpp"

#include "graft/model/model_folder.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

TEST_CASE("a handle takes newer spellings, and widens the model's threshold along with the beam") {
  const graft::testing::ScratchFolder folder;
  const std::filesystem::path model = folder / "model";
  std::filesystem::copy(GRAFT_SOURCE_DIR "/tests/models/v3/labeling", model);
  graft::write_weights(model, graft::read_weights(model),
                       {{"beam", "2"}, {"threshold", "1.5"}, {"margin", "1"}});
  graft::ModelHandle(model, {}, {{"beam", "32"}, {"side-margin", "4"}}).save_weights();
  CHECK(graft::read_decoding_settings(model / "weights.json") ==
        graft::Settings{{"beam", "32"}, {"threshold", "3"}, {"margin", "4"}});
}

TEST_CASE("a handle stores the record of its tuning, and goes back to the default weights") {
  const graft::testing::ScratchFolder folder;
  const std::filesystem::path model = folder / "model";
  std::filesystem::copy(GRAFT_SOURCE_DIR "/tests/models/v4/template-paper", model);
  graft::ModelHandle handle(model);
  CHECK(handle.named_weights().at("lm") != 0.7);
  handle.reset_weights();
  CHECK(handle.named_weights().at("lm") == 0.7);
  const std::string source = GRAFT_SOURCE_DIR "/examples/sample/dev.en.conllu";
  const double bleu =
      handle.tune(source, GRAFT_SOURCE_DIR "/examples/sample/dev.fr.txt", {.rounds = 1, .seed = 5}).bleu();
  handle.save_weights();
  const graft::TuningRecord record = graft::read_tuning_record(model / "weights.json").value();
  CHECK((record.seed == 5 && record.source == source && record.bleu == bleu && record.was_fresh));
  handle.set_named_weights({{"lm", 1}});
  handle.save_weights();
  CHECK_FALSE(graft::read_tuning_record(model / "weights.json"));
}
