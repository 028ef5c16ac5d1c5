#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace fissura {

/// A place in a user's input. Line 0 stands for the whole file.
struct Location {
  std::string file;
  std::size_t line = 0;

  [[nodiscard]] std::string text() const {
    return line == 0 ? file : file + ":" + std::to_string(line);
  }
};

/// The user's input or request is wrong. The message reads "file:line: cause; remedy".
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
  InputError(const Location& where, const std::string& message)
      : std::runtime_error(where.file.empty() ? message : where.text() + ": " + message) {}
};

/// The request is sound but the machine could not carry it out, as when a disk is full.
class MachineError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace fissura
