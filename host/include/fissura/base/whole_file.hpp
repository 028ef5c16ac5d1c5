#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "fissura/base/errors.hpp"

namespace fissura {

/// A file that appears whole or not at all: written beside its target, synced and renamed.
class PendingFile {
public:
  /// Throws InputError if nothing can be written there.
  explicit PendingFile(const std::filesystem::path& target);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  [[nodiscard]] const std::filesystem::path& path() const { return temporary_; }
  [[nodiscard]] int descriptor() const { return descriptor_; }
  void append(std::string_view bytes);
  void sync() const;
  void commit();

  /// Throws MachineError with the system's reason for `error_number`.
  [[noreturn]] void fail(int error_number) const;

private:
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
};

/// With the system's reason for `error_number`.
MachineError failure_to_write(const std::filesystem::path& file, int error_number);

void write_whole_file(const std::filesystem::path& path, std::string_view content);

/// While one exists, no file that is passed to `note_input` can be replaced. A command has one; a
/// program that uses the library may have its reasons to write over what it has read.
class InputGuard {
public:
  InputGuard();
  InputGuard(const InputGuard&) = delete;
  InputGuard& operator=(const InputGuard&) = delete;
  ~InputGuard();
};

void note_input(const std::filesystem::path& file);

/// Throws InputError if the output is one of these files, by whatever path or link.
void check_not_input(const std::filesystem::path& output,
                     const std::vector<std::filesystem::path>& inputs);
/// Throws InputError if two outputs would be one file, whether or not it exists yet. An empty path
/// is an output that was not asked for.
void check_outputs_differ(const std::vector<std::filesystem::path>& outputs);

enum class Overwrite : bool { refuse, allow };

/// Throws InputError if the file exists and may not be replaced, or cannot be written.
void check_output(const std::filesystem::path& path, Overwrite overwrite);

/// For an output that is text. Throws InputError if the name is that of a binary format, such as
/// HDF5.
void check_text_name(const std::filesystem::path& path);

/// Deletes the temporary files that killed writers of `target` left behind.
void remove_leftovers(const std::filesystem::path& target);

} // namespace fissura
