// Two jobs at once, for far less compile time than std::async takes.
#pragma once

#include <concepts>
#include <exception>
#include <system_error>
#include <thread>

#include "graft/core/version.hpp"

namespace graft::detail {

/// Where no thread can be had, they take turns. If both throw, the first one's exception is thrown.
template <std::invocable First, std::invocable Second>
void side_by_side(const First& first, const Second& second) {
  std::exception_ptr second_failure;
  const auto guarded = [&] {
    try {
      second();
    } catch (...) {
      second_failure = std::current_exception();
    }
  };
  std::thread other;
  try {
    other = std::thread(guarded);
  } catch (const std::system_error&) {
    guarded();
  }
  try {
    first();
  } catch (...) {
    if (other.joinable()) other.join();
    throw;
  }
  if (other.joinable()) other.join();
  if (second_failure) std::rethrow_exception(second_failure);
}

}  // namespace graft::detail
