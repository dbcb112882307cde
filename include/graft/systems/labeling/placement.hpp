// Puts a rule's variables into the slots of its template, by yes-or-no decisions. The first variable starts
// in the first slot, and each later one right after the one before. A variable is offered pushes to the
// right, and if it takes none, to the left. A push passes one variable, or the words between two slots.
//
// Every order in which no slot stays empty has exactly one sequence of answers.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "graft/systems/labeling/label.hpp"

namespace graft::labeling {

class Placement {
 public:
  /// Where the placement stood before an answer.
  struct Mark {
    std::uint32_t variable = 0;
    std::uint32_t place = 0;
    bool leftwards = false;
    bool moved = false;
  };

  /// Throws UsageError unless the variables can fill the template.
  void start(std::span<const Symbol> target_template, std::size_t variables) {
    if (!can_fill(target_template, variables))
      throw UsageError("a template does not fit its rule's variables");
    template_.assign(target_template.begin(), target_template.end());
    variables_ = variables;
    now_ = {};
    row_.assign(1, Symbol::variable(0));
    std::uint32_t after_slot = 0;
    for (std::uint32_t i = 0; i < template_.size(); ++i) {
      if (template_[i].is_word()) continue;
      if (after_slot > 0) row_.push_back(Symbol::word(after_slot));
      after_slot = i + 1;
    }
    if (!finished()) find_question();
  }

  bool finished() const { return now_.variable >= variables_; }
  std::span<const Symbol> target_template() const { return template_; }

  // The open question:
  std::uint32_t variable() const { return now_.variable; }
  bool leftwards() const { return now_.leftwards; }
  /// Whether this variable has been pushed already.
  bool moved() const { return now_.moved; }
  /// The variable that a push would pass, or no_id if it would pass words.
  std::uint32_t passed_variable() const {
    return row_[neighbour()].is_variable() ? row_[neighbour()].id() : no_id;
  }
  std::span<const Symbol> passed_words() const {
    if (row_[neighbour()].is_variable()) return {};
    const auto rest = target_template().subspan(row_[neighbour()].id());
    return {rest.begin(), std::ranges::find(rest, slot)};
  }

  /// False if some slot could then not be filled.
  bool allows(bool push) const {
    if (row_.size() == now_.variable + 1U) return true;
    const std::span<const Symbol> row = row_;
    const std::size_t left = empty_slots(row.first(now_.place + 1), row.front().is_word());
    const std::size_t right = empty_slots(row.subspan(now_.place), row.back().is_word());
    const auto is_wall = [&](std::size_t i) { return i >= row.size() || row[i].is_word(); };
    const bool alone = is_wall(now_.place - std::size_t{1}) && is_wall(now_.place + 1);
    const std::size_t later = variables_ - now_.variable - 1;
    if (!push) return left + right <= later || (!now_.leftwards && !now_.moved && left > 0);
    return left + right + (alone ? 1 : 0) <= later || (now_.leftwards ? left : right) > 0;
  }

  /// The answer that leads to `target`, which is this template filled in.
  bool answer_for(std::span<const Symbol> target) const {
    const auto own = std::ranges::find(target, Symbol::variable(now_.variable));
    const std::span before(target.begin(), own);
    const Symbol passed = row_[neighbour()];
    bool passed_is_before = false;
    if (passed.is_variable()) {
      passed_is_before = std::ranges::find(before, passed) != before.end();
    } else {
      const auto template_before = target_template().first(passed.id());
      passed_is_before =
          before.size() - count_variables(before) > template_before.size() - count_variables(template_before);
    }
    return passed_is_before != now_.leftwards;
  }

  Mark answer(bool push) {
    const Mark mark = now_;
    if (push) {
      std::swap(row_[now_.place], row_[neighbour()]);
      now_.place = neighbour();
      now_.moved = true;
    } else {
      decline();
    }
    if (!finished()) find_question();
    return mark;
  }

  /// Takes back the last answer.
  void undo(const Mark& mark) {
    if (now_.variable != mark.variable && !finished()) row_.erase(row_.begin() + now_.place--);
    std::swap(row_[now_.place], row_[mark.place]);
    now_ = mark;
  }

  /// Once finished.
  void fill(std::vector<Symbol>& target) const {
    target.clear();
    std::size_t next = 0;
    for (const Symbol symbol : template_) {
      if (symbol.is_word()) {
        target.push_back(symbol);
        continue;
      }
      for (; next < row_.size() && row_[next].is_variable(); ++next) target.push_back(row_[next]);
      ++next;
    }
  }

 private:
  static std::size_t empty_slots(std::span<const Symbol> part, bool outermost_is_empty) {
    std::size_t count = outermost_is_empty ? 1 : 0;
    for (std::size_t i = 1; i < part.size(); ++i) count += part[i - 1].is_word() && part[i].is_word() ? 1 : 0;
    return count;
  }

  std::uint32_t neighbour() const { return now_.leftwards ? now_.place - 1 : now_.place + 1; }

  void decline() {
    if (!now_.leftwards && !now_.moved) {
      now_.leftwards = true;
      return;
    }
    now_ = {now_.variable + 1, now_.place};
    if (!finished()) row_.insert(row_.begin() + ++now_.place, Symbol::variable(now_.variable));
  }

  void find_question() {
    while (!finished() && neighbour() >= row_.size()) decline();
  }

  std::vector<Symbol> template_;
  std::size_t variables_ = 0;
  /// The variables so far, and between two slots a word whose id is where those words start in the template.
  std::vector<Symbol> row_;
  Mark now_;
};

}  // namespace graft::labeling
