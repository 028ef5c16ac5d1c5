#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "fissura/analysis/formula_tables.hpp"
#include "fissura/archive/campaign_reader.hpp"
#include "fissura/job/points.hpp"
#include "fissura/run/devices.hpp"
#include "fissura/validation/validate.hpp"

namespace fissura {

/// Samples every point of a scenario into a new archive, on the devices of this process.
CampaignRecord campaign(const Settings& settings, const Points& points,
                        const std::filesystem::path& archive, const DeviceChoice& choice = {});

/// Fills in a point's figures from its run, at the run's risk and at the campaign's times.
void summarise_point(const RunRecord& run, const std::vector<double>& times, CampaignPoint& point);

/// The archive's table. For another risk than its own, every run is read for its life.
CampaignRecord campaign_at_risk(const CampaignReader& archive, std::optional<double> risk);

/// How far a formula is out at one point, over all its cracks and times.
struct PointError {
  std::string name;
  double largest_gap = 0; ///< In the reach: formula less exact, or less samples.
  double gap_time = 0;
  /// Of its failure probability to the true one, where that is known well enough; else NaN.
  double least_ratio = NAN, most_ratio = NAN;
  /// Whether it never understates that. Empty if the samples leave it open.
  std::optional<bool> safe = true;
  bool distinguishable = false;
  bool is_against_samples = false;
};

/// A point with no samples has no tests.
struct PointValidation {
  std::size_t tests = 0;
  double p_value = NAN; ///< The least of its tests, times their number.
  bool passed = true;
  std::string worst_test{}; ///< In words.
  /// Of one chi-square test of each crack's tips, added up. Under a correct sampler these are
  /// spread evenly from 0 to 1, which `p_value` is not. NaN if there are too few samples for any.
  double fit_p_value = NAN;
  std::vector<std::string> unchecked{};
  std::vector<PointError> errors{};
};

/// The chi-square tests of one histogram, added up over all points and cracks. It sees a small bias
/// that they share.
struct PooledTest {
  std::string histogram;
  std::optional<double> time;
  std::size_t points = 0;
  Outcome outcome{};
  bool passed = true;
};

/// One formula's errors over the points at which it applies.
struct FormulaOverPoints {
  std::string name;
  std::size_t points = 0;
  double median_gap = 0; ///< Unsigned.
  double largest_gap = 0;
  std::size_t largest_gap_point = 0;
  double least_ratio = NAN, most_ratio = NAN;
  std::vector<std::size_t> unsafe{}, side_unknown{}, distinguishable{},
      against_samples{}; ///< Points.
};

struct CampaignValidation {
  /// The chance that any test of any point, or any pooled test, fails although the sampler is right
  /// is below this.
  static constexpr double false_alarm_rate = Validation::false_alarm_rate;

  bool passed = true;
  CampaignRecord campaign;
  std::vector<PointValidation> points{};
  std::vector<PooledTest> pooled{};
  double point_threshold = 0; ///< A point fails below this p-value.
  /// Points with one seed have the same draws. Their tests are then not pooled.
  bool shares_seeds = false;
  std::array<std::size_t, 10> fit_p_value_counts{}; ///< Points in each tenth from 0 to 1.
  std::vector<FormulaOverPoints> formulas{};
};

/// The different values of each key, as axes for `read_formula_table`.
std::vector<SweepAxis> axes_of(const CampaignRecord& campaign);

/// `time_factor` is a name or a number, as `time_factor_named` takes it.
CampaignValidation validate_campaign(const CampaignReader& archive,
                                     const std::string& time_factor = "printed",
                                     const std::vector<FormulaChoice>& formulas = {});

} // namespace fissura
