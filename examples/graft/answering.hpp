// Answers each sentence of an input as it arrives, in order. A bad sentence costs only itself.
#pragma once

#include <concepts>
#include <new>
#include <optional>
#include <string>

#include "demands.hpp"
#include "familiarity.hpp"
#include "graft/cluster/stream.hpp"
#include "graft/program/embedded.hpp"
#include "parsing.hpp"
#include "sentences.hpp"

namespace graft::program {

inline constexpr std::size_t max_list_size = 1'000'000;

/// One sentence to answer. An answerer says in `unmet` why the demand left no translation.
struct Question {
  std::size_t id;
  const Input& input;
  const Demand& demand;
  std::string& unmet;
};

/// `answer` runs on several threads, and `write` on one at a time. Sentences count from 0.
template <class A>
concept Answerer = requires(A& answerer, std::size_t id, const Question& question, const std::string& fault) {
  answerer.write(std::as_const(answerer).answer(question));
  answerer.write(std::as_const(answerer).refuse(id, fault));
};

/// Input and limits have errors of their own, so any other that decoding throws comes of a damaged model.
template <std::invocable Decode>
auto blaming_model(const OpenModel& model, const Decode& decode) {
  try {
    return decode();
  } catch (const LimitError&) {
    throw;
  } catch (const ScorerError&) {
    throw;
  } catch (const Error& error) {
    throw DataError(model.folder, 0, error.what());
  }
}

template <std::default_initializable Answer>
struct Exchange {
  std::size_t id = 0;
  std::size_t line = 0;
  Input input{};
  /// It has the file and line if it comes from reading, and gets them later if it comes from decoding.
  std::string fault{};
  bool was_read = true;
  std::optional<Answer> answer{};
  Demand demand{};
  std::string unmet{};

  template <Archive A>
  void serialize(A& archive) {
    archive(id, line, input, fault, was_read, answer, demand, unmet);
  }
};

/// Whether answers may pass between ranks, for which they need serialize().
enum class Reach { one_process, any_ranks };

/// Only the first rank has an input. Returns the exit status.
template <Reach reach = Reach::any_ranks, Answerer A>
int answer_each(SentenceInput* input, const OpenModel& model, const Call& call, A& answerer) {
  using Item = Exchange<decltype(answerer.refuse(0, ""))>;
  Familiarity familiarity(model, input == nullptr ? "" : input->name(), call.reporter);
  Demands demands = input == nullptr ? Demands() : Demands(call, model, input->name());
  std::size_t count = 0;
  const auto read = [&]() -> std::optional<Item> {
    try {
      auto sentence = input->next();
      if (!sentence) return std::nullopt;
      const std::size_t id = count++;
      return Item{.id = id,
                  .line = input->line_number(),
                  .input = std::move(*sentence),
                  .demand = demands.of(id, input->reader().was_blank())};
    } catch (const BadLine& error) {
      return Item{.id = count++, .line = error.line(), .fault = error.what(), .was_read = false};
    }
  };
  const auto work = [&](Item item) {
    if (!item.was_read) return item;
    try {
      const Question question{item.id, item.input, item.demand, item.unmet};
      item.answer = blaming_model(model, [&] {
        detail::parse_words(model.parser, model.parsing, item.input.cased, item.input);
        return std::as_const(answerer).answer(question);
      });
    } catch (const LimitError& error) {
      item.fault = error.what();
    } catch (const std::bad_alloc&) {
      item.fault = "out of memory; split the sentence, or lower --beam or --nbest";
    }
    return item;
  };
  bool failed = false;
  std::size_t pruned_count = 0;
  const auto write = [&](const Item& item) {
    familiarity.observe(item.input);
    if (item.input.was_pruned && pruned_count++ == 0) {
      call.reporter.warn(
          DataError(input->name(), item.line,
                    "the lattice is too dense to parse whole, so it was pruned by the scores of "
                    "its arcs; raise --lattice-effort to keep more")
              .what());
    }
    demands.observe(item.line, item.answer.has_value(), item.unmet);
    if (item.answer) {
      answerer.write(*item.answer);
    } else {
      failed = true;
      const std::string fault =
          item.was_read ? DataError(input->name(), item.line, item.fault).what() : item.fault;
      call.reporter.warn(fault);
      answerer.write(answerer.refuse(item.id, fault));
    }
    call.reporter.progress("sentences", item.id + 1, 0);
  };
  if constexpr (reach == Reach::any_ranks) {
    cluster_stream(call.workers(), read, work, write);
  } else {
    parallel_stream(call.threads, read, work, write);
  }
  if (pruned_count > 1) call.reporter.warn(std::to_string(pruned_count) + " lattices were pruned in all");
  familiarity.finish();
  if (input != nullptr) {
    demands.finish(input->outline());
    input->reader().report_doubts(call.reporter);
  }
  return failed ? 1 : 0;
}

}  // namespace graft::program
