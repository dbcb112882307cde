// The longer functions of io/detail/line_queue.hpp.
#pragma once

#include "graft/io/detail/line_queue.hpp"

namespace graft::detail {

GRAFT_DEFINITION const LineQueue::Line* LineQueue::peek(std::size_t distance) {
  while (ahead_.size() <= distance) {
    Line line;
    if (!read(line)) return nullptr;
    ahead_.push_back(std::move(line));
  }
  return &ahead_[distance];
}

GRAFT_DEFINITION const LineQueue::Line* LineQueue::next() {
  if (ahead_.empty()) return read(current_) ? &current_ : nullptr;
  current_ = std::move(ahead_.front());
  ahead_.pop_front();
  return &current_;
}

GRAFT_DEFINITION void LineQueue::put_back(std::size_t used) {
  ahead_.push_front(current_);
  ahead_.front().text.erase(0, used);
}

GRAFT_DEFINITION bool LineQueue::read(Line& line) {
  line.fault.reset();
  try {
    const auto text = reader_.next();
    if (!text) return false;
    line.text = *text;
  } catch (const BadLine& fault) {
    line.text.clear();
    line.fault = fault;
  }
  line.number = reader_.line_number();
  line.last_tabs = reader_.last_tabs();
  return true;
}

}  // namespace graft::detail
