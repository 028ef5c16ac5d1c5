#include "fissura/analysis/long_crack.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/base/log_spaced.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/model/gauge.hpp"
#include "fissura/model/ranges.hpp"
#include "fissura/run/runner.hpp"
#include "rising_curve.hpp"
#include "simulated_test.hpp"

namespace fissura {
namespace {

constexpr int long_crack_speeds = 8;
/// With no threshold, the speeds start at this share of the toughness.
constexpr double lowest_share_shown = 0.4;
/// Two digits are wanted, and at once.
constexpr double long_crack_tolerance = 0.005;
constexpr std::uint64_t long_crack_realisations = 2000;

/// To three digits, which a table can show in full.
double rounded_k(double k) {
  const double unit = std::pow(10.0, std::floor(std::log10(k)) - 2);
  return std::round(k / unit) * unit;
}

/// The median time at each K. The toughest grain takes most of it, which gives the first guess.
std::vector<Estimate> solved_times(const Scenario& specimen, const std::vector<double>& ks,
                                   double toughness) {
  const Material& material = specimen.material;
  std::vector<Estimate> times(ks.size());
  parallel_for(ks.size(), [&](std::size_t row) {
    const double toughest = material.growth.crossing_time(material.grain_size, ks[row], toughness);
    times[row] = median_result(specimen, {Loading::hold, ks[row] / gauge_k, 2 * toughest,
                                          long_crack_tolerance, long_crack_realisations});
  });
  return times;
}

/// One brief run with a crack for each K, since its tables cost more than its realisations.
std::vector<Estimate> sampled_times(Scenario specimen, const std::vector<double>& ks) {
  constexpr int steps = 250;
  const Crack gauge = specimen.cracks[0];
  specimen.cracks.clear();
  for (const double k : ks) {
    Crack& crack = specimen.cracks.emplace_back(gauge);
    crack.name = std::to_string(specimen.cracks.size());
    crack.scale = k / gauge_k;
  }
  specimen.realisations = long_crack_realisations;
  specimen.times = log_spaced(time_range.low, time_range.high, steps);
  specimen.times.front() = 0;
  specimen.times.back() = infinity;
  const RunRecord record = run(specimen, Sampler::grain, {"cpu"});
  std::vector<Estimate> times;
  for (const CrackTally& tally : record.tally.cracks) {
    RisingCurve curve;
    for (std::size_t time = 1; time + 1 < specimen.times.size(); ++time) {
      const std::uint64_t failed = tally.tips[time].back();
      curve.add(specimen.times[time], {static_cast<double>(failed) / long_crack_realisations,
                                       binomial_interval(failed, long_crack_realisations)});
    }
    times.push_back(curve.quantile(0.5));
  }
  return times;
}

} // namespace

Scenario gauge_specimen(const Material& material, double gauge_length) {
  const Crack crack{"gauge", "a steady K", Curve{{0, gauge_length}, {gauge_k, gauge_k}}, 0,
                    gauge_length};
  return {"", material, {crack}};
}

Estimate speed_over(double length, const Estimate& time) {
  return {length / time.value, {length / time.interval.high, length / time.interval.low}};
}

LongCrack long_crack(const Material& material, std::optional<double> gauge_length) {
  check_microstructure(material);
  LongCrack found{gauge_length.value_or(usual_gauge_length(material))};
  require_within("gauge_length over grain_size", found.gauge_length / material.grain_size,
                 gauge_grains);
  const Scenario specimen = gauge_specimen(material, found.gauge_length);
  const double guess = toughest_among(material, found.gauge_length) / gauge_k;
  const Estimate factor = median_result(
      specimen, {Loading::inert, 0, guess, long_crack_tolerance / 10, long_crack_realisations});
  found.toughness = times_factor(factor, gauge_k);
  if (!bounds::positive.hold(found.toughness.value)) {
    return found;
  }
  const double threshold = material.growth.threshold_ratio;
  const double lowest = threshold > 0 ? threshold : lowest_share_shown;
  std::vector<double> ks;
  for (int row = 0; row < long_crack_speeds; ++row) {
    const double share = std::lerp(lowest, 1, (row + 0.5) / long_crack_speeds);
    ks.push_back(rounded_k(share * found.toughness.value));
  }
  ks.erase(std::unique(ks.begin(), ks.end()), ks.end());
  // A few values of toughness make the time a staircase, which takes the solver seconds.
  const bool solves_quickly =
      has_ideal_grains(material) && material.toughness_law().atoms().size() <= 1;
  const std::vector<Estimate> times = solves_quickly
                                          ? solved_times(specimen, ks, found.toughness.value)
                                          : sampled_times(specimen, ks);
  for (std::size_t row = 0; row < ks.size(); ++row) {
    found.speeds.push_back({ks[row], speed_over(found.gauge_length, times[row])});
  }
  return found;
}

} // namespace fissura
