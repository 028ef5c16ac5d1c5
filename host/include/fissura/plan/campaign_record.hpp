#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/plan/run_record.hpp"

namespace fissura {

namespace limits {
inline constexpr std::size_t points = 100000; ///< Of a campaign.
}

/// A key of the scenario, and its value at each point of a campaign.
struct PointColumn {
  std::string key;
  std::vector<std::string> values; ///< As they would be written after `--set key=`.
  std::vector<double> numbers{};   ///< The same in SI; empty unless all are numbers of one kind.
  std::string units{};             ///< Of those.
};

inline constexpr Estimate no_estimate{NAN, {NAN, NAN}};

/// When the part fails. Lists are by the campaign's times, with `no_estimate` at those that the
/// point does not observe.
struct PointAnswer {
  std::vector<Estimate> failure;
  Estimate life = no_estimate; ///< At the campaign's risk.
};

/// The last proof test of a point.
struct PointProof {
  double end = 0;
  Estimate lost;
  PointAnswer survivors;
};

/// What a campaign's table says of one point. The figures are those of the summary of its run.
struct CampaignPoint {
  std::uint64_t seed = 0;
  Sampler sampler = Sampler::grain;
  std::uint64_t requested = 0, realisations = 0;
  std::uint64_t cells = 0; ///< That its counts take while it is sampled.
  PointAnswer part{};
  std::optional<PointProof> proof{};

  [[nodiscard]] bool is_finished() const { return realisations >= requested; }
};

/// A campaign, finished or not: what its archive holds, less the runs and scenarios of its points.
struct CampaignRecord {
  std::string title;
  std::vector<PointColumn> columns;
  std::vector<double> times; ///< All that any point observes.
  std::vector<CampaignPoint> points;

  // These are the same for every point, and as in a `RunRecord`.
  std::uint64_t first = 0, keep = 0, keep_failures = 0;
  std::optional<double> risk{};
  Labels labels{};
  std::optional<StoredVerdict> verdict{};
  std::string version = program_version();
  std::string commit = program_commit();

  /// Over all the points.
  [[nodiscard]] std::uint64_t realisations() const;
  [[nodiscard]] std::uint64_t requested() const;
  [[nodiscard]] std::size_t finished_points() const;
  [[nodiscard]] bool is_finished() const { return finished_points() == points.size(); }
  [[nodiscard]] bool has_proof_tests() const;
};

} // namespace fissura
