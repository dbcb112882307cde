// Everything that graft throws on purpose derives from Error. Nothing in the library aborts or prints.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

#include "graft/core/version.hpp"

namespace graft {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file is missing, unreadable or wrong. The message reads "file:line: cause"; line 0 means the whole file.
class DataError : public Error {
 public:
  DataError(const std::string& file, std::size_t line, const std::string& cause)
      : Error((line == 0 ? file : file + ':' + std::to_string(line)) + ": " + cause), line_(line) {}

  std::size_t line() const { return line_; }

 private:
  std::size_t line_;
};

/// The caller asked for something that makes no sense: an unknown option, a value out of range.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// One sentence is past a documented limit. Other sentences are not affected.
class LimitError : public Error {
 public:
  using Error::Error;
};

}  // namespace graft
