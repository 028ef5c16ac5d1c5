#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <span>

#include "fissura/base/whole_file.hpp"

namespace fissura {

/// A file that is changed in place, and yet goes from one whole state to the next, however its
/// writer is killed. It knows nothing of HDF5, but that bytes past the end of its data do no harm.
///
/// New bytes go straight to the end of the file. Changes to the pages of the last state wait aside
/// until `commit`, which appends them as a journal, seals that, copies them into place and cuts the
/// journal off. Whoever opens the file and finds a sealed journal reads through it.
///
/// Readers hold a shared lock, as HDF5 itself does. A commit that finds one replaces the file by a
/// copy instead, so that the reader is undisturbed.
class JournaledFile {
public:
  enum class Access : bool { read, update };

  /// Every member throws `std::system_error` for what the system refuses.
  JournaledFile(std::filesystem::path path, Access access);
  JournaledFile(const JournaledFile&) = delete;
  JournaledFile& operator=(const JournaledFile&) = delete;
  /// Drops what was not committed.
  ~JournaledFile();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// After the file was renamed.
  void set_path(std::filesystem::path path) { path_ = std::move(path); }
  [[nodiscard]] bool is_writable() const { return access_ == Access::update; }
  /// Whether its name has come to stand for another file.
  [[nodiscard]] bool is_replaced() const;

  [[nodiscard]] std::uint64_t size() const { return size_; }
  void resize(std::uint64_t size) { size_ = size; }
  /// Says that the last state ends here, and that the rest was left by a writer that was killed.
  void forget_from(std::uint64_t size);

  /// Past the end there are zeros.
  void read(std::uint64_t offset, std::span<std::byte> bytes) const;
  void write(std::uint64_t offset, std::span<const std::byte> bytes);

  void commit();
  /// The present state, whether or not it is committed.
  void copy_to(PendingFile& copy) const;
  /// Commits by replacing the file with a copy, which nobody else has open.
  void commit_as_copy();

private:
  void open_path();
  void find_journal();
  void append_journal();
  void apply_journal();
  [[nodiscard]] int descriptor_of_held() const;

  std::filesystem::path path_;
  Access access_;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
  std::uint64_t committed_size_ = 0;
  /// By the number of a changed page, where its bytes are: in `aside_` if there is one, and else in
  /// the journal.
  std::map<std::uint64_t, std::uint64_t> held_;
  std::unique_ptr<PendingFile> aside_;
  bool is_sealed_ = false;
};

} // namespace fissura
