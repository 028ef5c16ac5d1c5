#pragma once

#include <filesystem>

#include "fissura/archive/campaign_file.hpp"

namespace fissura {

/// Makes an archive this process's to write, for as long as it lives. It is an advisory lock on a
/// file beside the archive, and it clears away what killed writers have left.
class ArchiveLock {
public:
  /// Throws InputError if the archive is unwritable, in use, or exists and may not be replaced.
  ArchiveLock(const std::filesystem::path& archive, Overwrite overwrite);
  ArchiveLock(const ArchiveLock&) = delete;
  ArchiveLock& operator=(const ArchiveLock&) = delete;
  ~ArchiveLock() { release(); }

  /// It is not where the file system has no locks.
  [[nodiscard]] Exclusive exclusive() const { return held_ ? Exclusive::yes : Exclusive::no; }

private:
  void take(const std::filesystem::path& target);
  void release();

  std::filesystem::path path_;
  int descriptor_ = -1;
  bool held_ = false;
};

} // namespace fissura
