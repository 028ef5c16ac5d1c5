#pragma once

#include <optional>

#include "archive_layout.hpp"
#include "campaign_file.hpp"

namespace fissura {

/// An archive that is changed in place, through a `JournaledFile`. Changes last from the next
/// `commit` on, and are dropped if there is none.
class ArchiveUpdate {
public:
  /// Of a new file, which takes this name at the first commit.
  explicit ArchiveUpdate(std::filesystem::path path);
  ArchiveUpdate(std::filesystem::path path, Exclusive exclusive);
  ArchiveUpdate(const ArchiveUpdate&) = delete;
  ArchiveUpdate& operator=(const ArchiveUpdate&) = delete;
  ~ArchiveUpdate();

  /// Each calls `work` with the root. They throw InputError and MachineError.
  void read(const std::function<void(const h5::Node&)>& work);
  void write(const std::function<void(const h5::Node&)>& work);
  void commit();

private:
  const h5::Node& root();
  [[noreturn]] void fail(int error_number) const;

  std::filesystem::path path_;
  std::optional<PendingFile> pending_; ///< Until the file has its name.
  std::optional<JournaledFile> file_;
  std::optional<h5::Node> root_; ///< It is closed for each commit.
};

} // namespace fissura
