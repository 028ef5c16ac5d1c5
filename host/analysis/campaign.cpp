#include "fissura/analysis/campaign.hpp"

#include <algorithm>

#include "fissura/analysis/summary.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/job/campaign_job.hpp"
#include "fissura/model/checks.hpp"

namespace fissura {
namespace {

/// A campaign's times are those of all its points together. A point has no estimate at the others'.
std::vector<Estimate> at_campaign_times(const std::vector<Estimate>& own,
                                        const std::vector<double>& own_times,
                                        const std::vector<double>& times) {
  std::vector<Estimate> spread(times.size(), no_estimate);
  for (std::size_t time = 0; time < own_times.size(); ++time) {
    const auto place = std::ranges::lower_bound(times, own_times[time]) - times.begin();
    spread.at(static_cast<std::size_t>(place)) = own[time];
  }
  return spread;
}

} // namespace

CampaignRecord campaign(const Settings& settings, const Points& points,
                        const std::filesystem::path& archive, const DeviceChoice& choice) {
  const std::unique_ptr<Crew> crew = make_local_crew(opener_for(choice));
  return run_campaign(archive, {settings, points, {}}, Overwrite::refuse,
                      {*crew, {.should_stop = asked_to_stop}, summarise_point});
}

void summarise_point(const RunRecord& run, const std::vector<double>& times, CampaignPoint& point) {
  const Summary summary = summarise_part(run);
  point.part = {at_campaign_times(summary.assembly, run.scenario.times, times),
                {summary.life.value_or(NAN), summary.life_interval}};
  if (!summary.proofs.empty()) {
    ProofSummary proof = summary.proofs.back();
    for (std::size_t time = 0; run.scenario.times[time] <= proof.end; ++time) {
      proof.survivors[time] = no_estimate; // There are none until the test is over.
    }
    point.proof = {
        proof.end,
        proof.lost,
        {at_campaign_times(proof.survivors, run.scenario.times, times), proof.survivor_life}};
  }
}

CampaignRecord campaign_at_risk(const CampaignReader& archive, std::optional<double> risk) {
  check_risk(risk);
  CampaignRecord campaign = archive.campaign();
  if (!risk || *risk == campaign.risk.value_or(usual_risk)) {
    return campaign;
  }
  campaign.risk = risk;
  parallel_for("summarising the points", campaign.points.size(), [&](std::size_t point) {
    if (campaign.points[point].realisations > 0) {
      RunRecord run = archive.run(point);
      run.risk = risk;
      summarise_point(run, campaign.times, campaign.points[point]);
    }
  });
  return campaign;
}

} // namespace fissura
