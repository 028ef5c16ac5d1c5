#include "fissura/plan/campaign_record.hpp"

#include <algorithm>

namespace fissura {
namespace {

std::uint64_t total_of(const std::vector<CampaignPoint>& points,
                       std::uint64_t CampaignPoint::*count) {
  std::uint64_t total = 0;
  for (const CampaignPoint& point : points) {
    total += point.*count;
  }
  return total;
}

} // namespace

std::uint64_t CampaignRecord::realisations() const {
  return total_of(points, &CampaignPoint::realisations);
}

std::uint64_t CampaignRecord::requested() const {
  return total_of(points, &CampaignPoint::requested);
}

std::size_t CampaignRecord::finished_points() const {
  return static_cast<std::size_t>(std::ranges::count_if(points, &CampaignPoint::is_finished));
}

bool CampaignRecord::has_proof_tests() const {
  return std::ranges::any_of(points,
                             [](const CampaignPoint& point) { return point.proof.has_value(); });
}

} // namespace fissura
