#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>

#include "fissura/archive/archive.hpp"
#include "fissura/plan/campaign_record.hpp"
#include "sample_store.hpp"

namespace fissura {

/// Whether other writers are kept away from an archive, as they are not where files have no locks.
enum class Exclusive : bool { no, yes };

class ArchiveUpdate;

/// A campaign's archive, open for writing. What is written goes to the file at once, so memory does
/// not grow with the points, and lasts from the next `commit` on. Any thread may call any member.
class CampaignFile {
public:
  /// A new archive, which appears at the first commit.
  explicit CampaignFile(const std::filesystem::path& path);
  /// One that exists.
  CampaignFile(const std::filesystem::path& path, Exclusive exclusive);
  ~CampaignFile();

  [[nodiscard]] CampaignRecord tables();
  /// As JSON.
  [[nodiscard]] std::string scenario(std::size_t point);
  [[nodiscard]] RunRecord run(std::size_t point);
  void read_samples(std::size_t point, const RunRecord& record, SampleStore& samples);

  void add_scenario(std::size_t point, const std::string& json);
  /// In place of the point's earlier run.
  void put_run(std::size_t point, const RunRecord& record, const SampleStore& samples);
  void commit(const CampaignRecord& campaign);

private:
  std::mutex mutex_;
  std::unique_ptr<ArchiveUpdate> update_;
};

/// Replaces the archive's verdict, and changes nothing else. Throws InputError if the verdict is of
/// other samples than the archive now holds.
void write_verdict(const std::filesystem::path& path, const StoredVerdict& verdict,
                   Exclusive exclusive);

} // namespace fissura
