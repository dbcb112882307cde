// graft.Model: an EmbeddedModel that Python's threads can share, with Python's functions as its scorers.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>
#include <optional>
#include <shared_mutex>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "job.hpp"

namespace graft::python {

/// Call all its functions with the interpreter's lock.
class SharedModel {
 public:
  SharedModel(const py::object& folder, const py::dict& options) : folder_(path_of(folder)) {
    const program::Arguments arguments = arguments_of(options);
    Job().run(Job::short_job, [&](const Reporter& reporter) {
      model_ = std::make_unique<program::EmbeddedModel>(folder_, arguments, reporter);
    });
  }

  std::vector<std::string> translate(const py::object& sentences) {
    std::vector<std::string> texts;
    if (is_path_object(sentences)) {
      const std::string path = path_of(sentences);
      use(reads, Job::long_job,
          [&](const Reporter& reporter) { texts = model_->translate_file(path, reporter); });
    } else {
      const std::vector<std::string> given = sentences_of(sentences);
      use(reads, given.size() <= 1 ? Job::short_job : Job::long_job,
          [&](const Reporter& reporter) { texts = model_->translate(given, reporter); });
    }
    return texts;
  }

  std::vector<program::Candidate> nbest(const py::str& sentence, std::size_t count) {
    const std::string given = sentence;
    std::vector<program::Candidate> list;
    use(reads, Job::short_job,
        [&](const Reporter& reporter) { list = model_->nbest(given, count, reporter); });
    return list;
  }

  void add_scorer(const std::string& name, const py::function& function, std::optional<double> weight) {
    // The model holds only a handle, which it can copy without the interpreter's lock.
    const auto scorer = [this, name, handle = py::handle(function)](const std::string& source,
                                                                    const std::vector<std::string>& texts) {
      std::vector<double> values;
      job_->ask_python([&] { values = numbers_of(handle(source, texts), name); });
      return values;
    };
    functions_.push_back(function);
    use(writes, Job::short_job, [&](const Reporter& /*reporter*/) {
      model_->add_scorer(name, scorer, weight);
      has_scorers_ = true;
    });
  }

  double tune(const py::object& source, const py::object& reference, const py::kwargs& options) {
    program::Arguments arguments = arguments_of(options);
    add_argument("source", source, arguments);
    add_argument("reference", reference, arguments);
    double bleu = 0;
    use(writes, Job::long_job,
        [&](const Reporter& reporter) { bleu = model_->tune(arguments, reporter).bleu; });
    return bleu;
  }

  NamedWeights weights() {
    NamedWeights named;
    use(reads, Job::short_job, [&](const Reporter& /*reporter*/) { named = model_->weights(); });
    return named;
  }
  void set_weights(const NamedWeights& named) {
    use(writes, Job::short_job, [&](const Reporter& /*reporter*/) { model_->set_weights(named); });
  }
  void save_weights(const py::object& file) {
    const std::optional<std::string> path = file.is_none() ? std::nullopt : std::optional(path_of(file));
    use(writes, Job::short_job, [&](const Reporter& reporter) { model_->save_weights(path, reporter); });
  }

  const std::string& system() const { return model_->system(); }
  const std::string& folder() const { return folder_; }

 private:
  enum Access { reads, writes };

  static std::vector<double> numbers_of(const py::object& result, const std::string& scorer) {
    if (!py::isinstance<py::iterable>(result))
      throw py::type_error("the scorer '" + scorer + "' must return a number for each text, but returned " +
                           type_name(result));
    std::vector<double> values;
    for (const py::handle item : result) {
      values.push_back(PyFloat_AsDouble(item.ptr()));
      if (PyErr_Occurred() != nullptr) throw py::error_already_set();
    }
    return values;
  }

  template <class Lock>
    requires requires(Lock lock) { lock.try_lock_for(signal_interval); }
  static void wait_for_lock(Lock& lock) {
    while (!lock.try_lock()) {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      const py::gil_scoped_release unlocked;
      if (lock.try_lock_for(signal_interval)) return;
    }
  }

  void use(Access access, Job::Length length, const std::function<void(const Reporter&)>& work) {
    if (job_ != nullptr && job_->is_callers_thread())
      throw UsageError("a scorer cannot use the model that is calling it");
    Job job;
    if (access == reads) {
      std::shared_lock shared(mutex_, std::defer_lock);
      wait_for_lock(shared);
      if (!has_scorers_) return job.run(length, work);
    }
    // Scorers find their way to Python through job_, so a model that has any serves one call at a time.
    std::unique_lock alone(mutex_, std::defer_lock);
    wait_for_lock(alone);
    const auto forget = [this](Job* /*job*/) { job_ = nullptr; };
    const std::unique_ptr<Job, decltype(forget)> current(job_ = &job, forget);
    job.run(length, work);
  }

  std::string folder_;
  std::vector<py::function> functions_;
  std::unique_ptr<program::EmbeddedModel> model_;
  std::shared_timed_mutex mutex_;
  bool has_scorers_ = false;
  Job* job_ = nullptr;
};

}  // namespace graft::python
