// Records all that a system's search asks of its language models, and times those questions alone.
//
//   bench-lookups MODEL INPUT
//
// It prints the look-ups for a sentence, and the CPU seconds that all of them take. A look-up is one word
// scored, or two phrases joined. benchmarks/costs.py sets this against the system's own time.
#include <ctime>
#include <iostream>

#include "graft/program/hiero.hpp"
#include "graft/program/labeling.hpp"
#include "graft/program/template.hpp"
#include "graft/program/transfer.hpp"
#include "graft/program/tree_to_string.hpp"
#include "graft/program/treelet.hpp"

namespace lookups {

using namespace graft;

struct TargetOnly {
  std::span<const Symbol> symbols;
  std::size_t arity() const { return count_variables(symbols); }
  std::span<const Symbol> target() const { return symbols; }
};

/// The calls of one model for one sentence, and a second copy of the feature to make them again.
class Log {
 public:
  explicit Log(LanguageModel model) : model_(std::move(model)) {}

  void prepared(std::span<const Symbol> target) {
    rules_.push_back({arena_.copy(target)});
    count_ += target.size() - count_variables(target);
  }
  void scored(LanguageModel::Prepared segments, std::span<const LmState> tails) {
    steps_.emplace_back(arena_.copy(segments), arena_.copy(tails));
    std::size_t phrases = tails.size();
    for (const auto& segment : segments) phrases += segment.words.left != 0 ? 1 : 0;
    count_ += std::max<std::size_t>(phrases, 1) - 1;
  }

  void replay() {
    const std::array<double, 2> weights{1, 1};
    FeatureValues values(weights.data());
    const std::clock_t start = std::clock();
    for (const TargetOnly& rule : rules_) model_.prepare(rule, arena_, values);
    for (const auto& [segments, tails] : steps_) model_.score(segments, tails, values);
    seconds_ += static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    if (!std::isfinite(values.total())) throw Error("a language model's score is not finite");
    rules_.clear();
    steps_.clear();
    arena_.clear();
  }

  std::size_t count() const { return count_; }
  double seconds() const { return seconds_; }

 private:
  LanguageModel model_;
  Arena arena_;
  std::vector<TargetOnly> rules_;
  std::vector<std::pair<LanguageModel::Prepared, std::span<const LmState>>> steps_;
  std::size_t count_ = 0;
  double seconds_ = 0;
};

/// It has no weight, and the states of a feature that the system has already, so the search is the same.
struct Recorder {
  using State = LmState;
  using Prepared = LanguageModel::Prepared;

  std::array<std::string, 2> own_names;
  LanguageModel model;
  Log* log;

  const std::array<std::string, 2>& names() const { return own_names; }
  template <Rule R>
  Prepared prepare(const R& rule, Arena& arena, FeatureValues& values) {
    log->prepared(rule.target());
    return model.prepare(rule, arena, values);
  }
  State score(Prepared segments, std::span<const State> tails, FeatureValues& values) {
    log->scored(segments, tails);
    return model.score(segments, tails, values);
  }
};

template <program::SystemParts Parts>
void measure(const std::string& folder, const std::string& input) {
  if (read_manifest(folder).system != decltype(Parts::Model::tables)::file_kind) return;
  const auto model = Parts::Model::open(folder);
  // Another copy of the tables, so that the search has not just brought the replay's n-grams into the cache.
  std::string bytes;
  detail::pack(model.language, [&](const void* data, std::size_t size) {
    bytes.append(static_cast<const char*>(data), size);
  });
  std::size_t read = 0;
  const auto language = detail::unpack<TargetLanguage>(
      [&](void* data, std::size_t size) { read += bytes.copy(static_cast<char*>(data), size, read); });
  Log words(language.feature());
  Log classes(language.class_feature());
  const auto decoder = Parts::make_decoder(model, stored_options<typename Parts::DecodeOptions>(model),
                                           Recorder{{"a", "b"}, model.language.feature(), &words},
                                           Recorder{{"c", "d"}, model.language.class_feature(), &classes});
  SentenceReader reader{LineReader(input)};
  std::size_t sentences = 0;
  for (; auto sentence = reader.next(); ++sentences) {
    static_cast<void>(
        decoder.translate(program::detail::convert<typename Parts::Input>(*sentence), {.details = false}));
    words.replay();
    classes.replay();
  }
  std::cout << (words.count() + classes.count()) / std::max<std::size_t>(sentences, 1) << ' '
            << words.seconds() + classes.seconds() << '\n';
}

}  // namespace lookups

int main(int argc, char** argv) try {
  using namespace graft::program;
  if (argc != 3) throw graft::UsageError("usage: bench-lookups MODEL INPUT");
  for (const auto measure :
       {lookups::measure<TreeletParts>, lookups::measure<TemplateParts>, lookups::measure<TreeToStringParts>,
        lookups::measure<LabelingParts>, lookups::measure<TransferParts>, lookups::measure<HieroParts>}) {
    measure(argv[1], argv[2]);
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
