#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "campaign_job.hpp"
#include "fissura/archive/campaign_file.hpp"

namespace fissura {

/// A campaign's table and its archive, kept in step. Nothing reaches the archive for good before
/// `complete`. The caller holds its lock.
class OpenCampaign {
public:
  /// A new one, with no points yet.
  OpenCampaign(const std::string& archive, const RunRequest& request, PointSummariser summarise);
  /// The archive's.
  OpenCampaign(const std::string& archive, Exclusive exclusive, PointSummariser summarise);

  [[nodiscard]] const CampaignRecord& record() const { return record_; }
  [[nodiscard]] Scenario scenario(std::size_t point);

  /// Takes its risk and its labels.
  void relabel(const RunExtension& extension);
  void name_points(const std::string& title, const std::vector<PointColumn>& columns);
  /// From a run that has no realisations yet.
  void add_point(const RunRecord& run);
  /// So many realisations in all.
  void ask_for(std::size_t point, std::uint64_t total);

  /// Samples what it lacks. One that lacks nothing is saved only if something in it is new.
  CampaignRecord complete(Crew& crew, const RunControl& control);

private:
  void update_figures();
  RunRecord open_point(std::size_t point);
  SampleStore& samples_of(std::size_t point);
  void save_point(std::size_t point, const RunRecord& run);

  std::string archive_;
  CampaignFile file_;
  PointSummariser summarise_;
  CampaignRecord record_;
  // What has changed since the archive was written.
  bool has_new_labels_ = false;
  bool has_new_totals_ = false;
  bool has_old_figures_ = false; ///< Those of the points are at another risk, or other times.

  std::mutex samples_mutex_;
  std::map<std::size_t, std::unique_ptr<SampleStore>> samples_; ///< Of the points being sampled.
};

} // namespace fissura
