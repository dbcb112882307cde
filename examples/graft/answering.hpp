// Answers each sentence of an input as it arrives, in order. A bad sentence costs only itself.
#pragma once

#include <concepts>
#include <new>
#include <optional>
#include <string>

#include "familiarity.hpp"
#include "graft/core/parallel.hpp"
#include "sentences.hpp"

namespace graft::cli {

/// `answer` runs on several threads, and `write` on one at a time. Sentences count from 0.
template <class A>
concept Answerer = requires(A& answerer, std::size_t id, const Sentence& sentence, const std::string& fault) {
  answerer.write(std::as_const(answerer).answer(id, sentence));
  answerer.write(std::as_const(answerer).refuse(id, fault));
};

/// Input and limits have errors of their own, so any other that decoding throws comes of a damaged model.
template <std::invocable Decode>
auto blaming_model(const OpenModel& model, const Decode& decode) {
  try {
    return decode();
  } catch (const LimitError&) {
    throw;
  } catch (const Error& error) {
    throw DataError(model.folder, 0, error.what());
  }
}

/// Returns the exit status.
template <Answerer A>
int answer_each(SentenceInput& input, const OpenModel& model, const Call& call, A& answerer) {
  struct Item {
    std::size_t id;
    std::size_t line;
    Sentence sentence{};
    std::string fault{};
    std::optional<decltype(answerer.refuse(0, ""))> answer{};
  };
  Familiarity familiarity(model, input.name(), call.reporter);
  std::size_t count = 0;
  const auto read = [&]() -> std::optional<Item> {
    try {
      auto sentence = input.next();
      if (!sentence) return std::nullopt;
      return Item{count++, input.line_number(), std::move(*sentence)};
    } catch (const BadLine& error) {
      return Item{.id = count++, .line = error.line(), .fault = error.what()};
    }
  };
  const auto work = [&](Item item) {
    if (!item.fault.empty()) return item;
    try {
      item.answer =
          blaming_model(model, [&] { return std::as_const(answerer).answer(item.id, item.sentence); });
    } catch (const LimitError& error) {
      item.fault = DataError(input.name(), item.line, error.what()).what();
    } catch (const std::bad_alloc&) {
      item.fault =
          DataError(input.name(), item.line, "out of memory; split the sentence, or lower --beam or --nbest")
              .what();
    }
    return item;
  };
  bool failed = false;
  parallel_stream(call.threads, read, work, [&](const Item& item) {
    familiarity.observe(item.sentence);
    if (item.answer) {
      answerer.write(*item.answer);
    } else {
      failed = true;
      call.reporter.warn(item.fault);
      answerer.write(answerer.refuse(item.id, item.fault));
    }
    call.reporter.progress("sentences", item.id + 1, 0);
  });
  familiarity.finish();
  return failed ? 1 : 0;
}

}  // namespace graft::cli
