#include "learners.hpp"

#include <algorithm>

#include "graft/model/feature_learner.hpp"
#include "graft/program/program.hpp"

namespace graft::program {
namespace {

void add_own_flags(const std::vector<SettingList::Entry>& options, const std::string& system,
                   std::vector<Flag>& flags) {
  for (const Flag& flag : flags_for(options)) {
    if (std::ranges::count(flags, flag.name, &Flag::name) > 0) {
      throw UsageError("a feature has the option --" + flag.name + ", which the " + system +
                       " system or another feature has too");
    }
    flags.push_back(flag);
  }
}

}  // namespace

System detail::with_learners(System system, const graft::detail::ErasedLearners& learners) {
  for (const auto& learner : learners) {
    if (!learner) continue;
    add_own_flags(learner->training_options({}), system.name, system.training_flags);
    add_own_flags(learner->decoding_options({}), system.name, system.decoding_flags);
    system.learners.push_back(learner);
  }
  return system;
}

bool has_learners(const System& system) {
  return std::ranges::any_of(system.learners, [](const auto& learner) { return learner->learns(); });
}

Settings take_learner_options(const System& system, Settings& settings) {
  Settings options;
  for (const auto& learner : system.learners) {
    for (const SettingList::Entry& entry : learner->training_options(settings)) {
      if (!entry.value.empty()) options[entry.name] = entry.value;
      settings.erase(entry.name);
      settings.erase(entry.newer_name);
    }
  }
  return options;
}

Learnt train_learners(const System& system, const Settings& options, const RawCorpus& corpus,
                      const Vocabulary* model_words, const TrainingJob& job) {
  Learnt learnt{{}, options};
  if (!has_learners(system)) return learnt;
  // The pairs are those that a system's trainer reads, so the words get the same ids.
  Bitext bitext;
  RawCorpus whole;
  for (std::size_t pair = 0; pair < corpus.source.size(); ++pair) {
    const Sentence source = corpus.source[pair];
    const Sentence target = corpus.target[pair];
    if (tokens(source).empty() || tokens(target).empty()) continue;
    bitext.add(tokens(source), tokens(target));
    whole.source.push_back(source);
    whole.target.push_back(target);
    whole.links.push_back(corpus.links[pair]);
  }
  if (model_words != nullptr) bitext = with_target_words(std::move(bitext), *model_words);
  const TrainingCorpus view =
      TrainingCorpus(bitext, whole.links).with_sources(whole.source).with_targets(whole.target);
  Tasks tasks;
  for (const auto& learner : system.learners) learner->add_training(tasks, options, view, job, learnt.data);
  tasks.run(job.workers(), job.workers().once(job.reporter));
  return learnt;
}

}  // namespace graft::program
