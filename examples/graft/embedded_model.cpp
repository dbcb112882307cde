// EmbeddedModel, of program/embedded.hpp.
#include <atomic>

#include "answering.hpp"
#include "corpus_file.hpp"
#include "embedded_call.hpp"
#include "finishing.hpp"
#include "graft/model/detail/fingerprints.hpp"
#include "input.hpp"
#include "overwrites.hpp"
#include "rescoring.hpp"
#include "saving.hpp"
#include "tuning.hpp"

namespace graft::program {
namespace {

struct RescoringOptions {
  std::size_t candidates = 100;

  void describe(SettingList& list) {
    list.number("candidates", candidates, 1, 100'000,
                "translations of each sentence that scorers choose among");
  }
};

/// The Answerer that keeps each sentence's list.
class CandidateCollector {
 public:
  /// Without `with_details`, a candidate has only its text.
  CandidateCollector(const OpenModel& model, std::size_t count, bool with_details)
      : model_(model),
        nbest_{.size = count, .details = with_details || model.raw},
        with_details_(with_details) {}

  std::vector<Candidate> answer(const Question& question) const {
    std::vector<Candidate> list;
    model_.translator->translate_plain(question.input, nbest_, [&](const PlainTranslation& translation) {
      list.push_back({finished_text(translation.words, translation.alignment, model_, question.input, {})});
      if (with_details_) add_details(translation, list.back());
    });
    return list;
  }
  static std::vector<Candidate> refuse(std::size_t /*id*/, const std::string& /*fault*/) { return {}; }
  void write(const std::vector<Candidate>& list) { lists_.push_back(list); }

  std::vector<std::vector<Candidate>> take_lists() { return std::move(lists_); }

 private:
  void add_details(const PlainTranslation& translation, Candidate& candidate) const {
    candidate.tokens = translation.words;
    candidate.score = translation.score;
    candidate.alignment = translation.alignment;
    for (const std::string& name : model_.translator->feature_names())
      candidate.features.emplace_back(name, translation.features[candidate.features.size()]);
    for (const auto& [name, value] : translation.sparse) candidate.features.emplace_back(name, value);
  }

  const OpenModel& model_;
  NbestOptions nbest_;
  bool with_details_;
  std::vector<std::vector<Candidate>> lists_;
};

std::vector<std::string> best_texts(std::vector<std::vector<Candidate>> lists) {
  std::vector<std::string> texts;
  texts.reserve(lists.size());
  for (std::vector<Candidate>& list : lists)
    texts.push_back(list.empty() ? "" : std::move(list.front().text));
  return texts;
}

Call opening_call(const std::string& folder, const Arguments& arguments, const Reporter& reporter) {
  Call call = call_with(decoding_flags() + flags_of<RescoringOptions>() + flags_of<CommonOptions>(),
                        arguments, reporter);
  call.values["model"] = {folder};
  return call;
}

}  // namespace

struct EmbeddedModel::Open {
  Call opening;
  OpenModel model;
  /// The model's translator owns it.
  RescoringDecoder* rescoring = nullptr;
  mutable std::atomic<bool> has_checked_features = false;

  explicit Open(Call call) : opening(std::move(call)), model(open_model_unchecked(opening, ModelUse::any)) {
    opening.reporter = {};
    // The host may change its working folder before it saves the weights.
    model.weights_file = std::filesystem::absolute(model.weights_file);
    model.folder = std::filesystem::absolute(model.folder);
    auto decoder = std::make_unique<RescoringDecoder>(std::move(model.translator), model,
                                                      opening.options<RescoringOptions>().candidates);
    rescoring = decoder.get();
    model.translator = std::make_unique<detail::LocalTranslator>(std::move(decoder));
  }

  /// Returns the call that opened the model, as one that is about to use it.
  Call call_for(const Reporter& reporter) const {
    Call call = opening;
    call.reporter = reporter;
    if (!has_checked_features) report_missing_features(call, model);
    has_checked_features = true;
    return call;
  }

  std::vector<std::vector<Candidate>> answer_file(const std::string& path, const Call& call,
                                                  CandidateCollector collector) const {
    SentenceInput input(model_input(call, model, path));
    answer_each<Reach::one_process>(&input, model, call, collector);
    return collector.take_lists();
  }

  std::vector<std::vector<Candidate>> answer(const std::vector<std::string>& sentences,
                                             const Reporter& reporter, CandidateCollector collector) const {
    const std::string name = "<sentences>";
    Call call = call_for(reporter);
    call.threads = sentences.size() <= 1 ? 1 : std::min(thread_count(call.threads), sentences.size());
    const TextsInMemory texts(std::map{std::pair(name, text_of_sentences(sentences, name))});
    auto lists = answer_file(name, call, std::move(collector));
    if (lists.size() == sentences.size()) return lists;
    // A reader of trees passes over blank lines.
    if (std::ranges::all_of(sentences, &std::string::empty)) return decltype(lists)(sentences.size());
    throw DataError(name, 0,
                    std::to_string(sentences.size()) + " strings were read as " +
                        std::to_string(lists.size()) +
                        " sentences; each must be one sentence, and all in one format");
  }
};

EmbeddedModel::EmbeddedModel(const std::string& folder, const Arguments& arguments, const Reporter& reporter)
    : open_(std::make_unique<Open>(opening_call(folder, arguments, reporter))) {}
EmbeddedModel::EmbeddedModel(EmbeddedModel&& other) noexcept = default;
EmbeddedModel& EmbeddedModel::operator=(EmbeddedModel&& other) noexcept = default;
EmbeddedModel::~EmbeddedModel() = default;

std::vector<std::string> EmbeddedModel::translate(const std::vector<std::string>& sentences,
                                                  const Reporter& reporter) const {
  return best_texts(open_->answer(sentences, reporter, {open_->model, 1, false}));
}

std::vector<std::string> EmbeddedModel::translate_file(const std::string& path,
                                                       const Reporter& reporter) const {
  return best_texts(open_->answer_file(path, open_->call_for(reporter), {open_->model, 1, false}));
}

std::vector<Candidate> EmbeddedModel::nbest(const std::string& sentence, std::size_t count,
                                            const Reporter& reporter) const {
  if (count == 0 || count > max_list_size)
    throw UsageError("an n-best list has from 1 to " + std::to_string(max_list_size) + " translations");
  return std::move(open_->answer({sentence}, reporter, {open_->model, count, true}).front());
}

void EmbeddedModel::add_scorer(const std::string& name, TextScorer scorer, std::optional<double> weight) {
  OpenModel& model = open_->model;
  const bool keeps_stored = !weight && model.translator->foreign_weights().contains(name);
  open_->rescoring->add_scorer(name, std::move(scorer), weight);
  model.untuned[name] = weight.value_or(1);
  if (!keeps_stored) model.tuning.reset();
}

TuningRecord EmbeddedModel::tune(const Arguments& arguments, const Reporter& reporter) {
  Call given = call_with(tuning_flags() + flags_of<CommonOptions>(), arguments, reporter);
  require_parallel_text(given, "reference");
  Call call = open_->call_for(reporter);
  given.values.merge(call.values);
  call.values = std::move(given.values);
  call.threads = call.options<CommonOptions>().threads;
  const TextsInMemory texts(texts_of_files(arguments));
  return tune_open_model(open_->model, call);
}

const std::string& EmbeddedModel::system() const { return open_->model.system->name; }

NamedWeights EmbeddedModel::weights() const { return open_->model.translator->weights(); }

void EmbeddedModel::set_weights(const NamedWeights& named) {
  open_->model.translator->change_weights(named);
  open_->model.tuning.reset();
}

void EmbeddedModel::save_weights(const std::optional<std::string>& file, const Reporter& reporter) {
  OpenModel& model = open_->model;
  if (file && !is_same_file(*file, model.weights_file)) {
    refuse_overwriting_model("the weights", *file,
                             std::filesystem::path(model.folder) / graft::detail::weights_name);
    save_tuned_weights(model, *file, reporter);
    return;
  }
  save_tuned_weights(model, model.weights_file, reporter);
  model.weights_fingerprint = graft::detail::file_fingerprint(model.weights_file);
}

}  // namespace graft::program
