#pragma once

#include <filesystem>
#include <memory>

#include "fissura/base/whole_file.hpp"
#include "fissura/plan/campaign_record.hpp"

namespace fissura {

/// A campaign's archive, open for reading. It stays as it was when it was opened, even while the
/// campaign goes on. It throws as `read_archive` does.
class CampaignReader {
public:
  explicit CampaignReader(const std::filesystem::path& path);
  ~CampaignReader();

  [[nodiscard]] const CampaignRecord& campaign() const { return campaign_; }
  /// Of a point that has samples. Any thread may call it.
  [[nodiscard]] RunRecord run(std::size_t point) const;
  /// The whole archive, which the caller then commits. Throws MachineError.
  void copy_to(PendingFile& file) const;

private:
  struct Open;
  std::unique_ptr<Open> open_;
  CampaignRecord campaign_;
};

} // namespace fissura
