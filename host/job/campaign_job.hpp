#pragma once

#include <functional>
#include <string>

#include "fissura/job/points.hpp"
#include "run_job.hpp"

// What the program and Python both do with a campaign and its archive. As with runs, each function
// goes on until all is finished or the control stops it, returns the campaign as it is saved, and
// throws InputError for what cannot be done before anything is written.

namespace fissura {

/// Fills in a point's figures from its run, at the run's risk and at the campaign's times. The
/// layer that can do so lies above this one.
using PointSummariser = void (*)(const RunRecord&, const std::vector<double>& times,
                                 CampaignPoint&);

struct CampaignSitting {
  Crew& crew;
  RunControl control;
  PointSummariser summarise;
  /// Called once every point is read and checked, before any is sampled. It may be empty.
  std::function<void()> when_checked{};
};

struct CampaignCase {
  Settings settings;
  Points points;
  RunRequest request; ///< For every point.
};

CampaignRecord run_campaign(const std::string& archive, const CampaignCase& wanted,
                            Overwrite overwrite, const CampaignSitting& sitting);

/// Goes on with the archive's campaign if its points are the first of those that are wanted, or
/// starts the campaign if there is no archive.
CampaignRecord continue_campaign(const std::string& archive, const CampaignCase& wanted,
                                 const CampaignSitting& sitting);

/// The extension's `realisations` are those that each point is to have in all.
CampaignRecord resume_campaign(const std::string& archive, const RunExtension& extension,
                               const CampaignSitting& sitting);

} // namespace fissura
