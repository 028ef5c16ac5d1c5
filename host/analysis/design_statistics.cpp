#include "design_statistics.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {
namespace {

constexpr std::size_t design_parts = 8;

/// The jackknife. `statistic` takes a test of whether a point is to be used.
template <class Statistic>
Estimate with_jackknife_error(std::size_t points, Statistic&& statistic) {
  const auto without = [&](std::size_t part) {
    return statistic([&](std::size_t point) { return point * design_parts / points != part; });
  };
  const double value = without(design_parts);
  double squares = 0;
  for (std::size_t part = 0; part < design_parts; ++part) {
    squares += std::pow(without(part) - value, 2);
  }
  if (std::isnan(value)) {
    return {NAN, {0, 1}};
  }
  const double error = std::isnan(squares)
                           ? 1
                           : student_quantile(0.975, design_parts - 1) *
                                 std::sqrt(squares * (design_parts - 1) / design_parts);
  return {std::clamp(value, 0.0, 1.0),
          {std::clamp(value - error, 0.0, 1.0), std::clamp(value + error, 0.0, 1.0)}};
}

} // namespace

Estimate design_mean(const std::vector<double>& values) {
  return with_jackknife_error(values.size(), [&](auto used) {
    double sum = 0;
    double count = 0;
    for (std::size_t point = 0; point < values.size(); ++point) {
      sum += used(point) ? values[point] : 0;
      count += used(point) ? 1 : 0;
    }
    return sum / count;
  });
}

std::vector<Estimate> design_quantiles(std::vector<double> values, double highest) {
  std::ranges::sort(values);
  std::vector<Estimate> quantiles;
  for (const double level : uncertainty_levels) {
    const RankInterval ranks = quantile_ranks(values.size(), level);
    quantiles.push_back(
        {values[static_cast<std::size_t>(level * static_cast<double>(values.size()))],
         {ranks.low == 0 ? 0 : values[ranks.low - 1],
          ranks.high > values.size() ? highest : values[ranks.high - 1]}});
  }
  return quantiles;
}

VarianceShares design_shares(const std::vector<double>& first, const std::vector<double>& second,
                             const std::vector<double>& mixed) {
  const auto share = [&](bool total) {
    return with_jackknife_error(first.size(), [&](auto used) {
      double mean = 0;
      double count = 0;
      for (std::size_t point = 0; point < first.size(); ++point) {
        mean += used(point) ? first[point] + second[point] : 0;
        count += used(point) ? 2 : 0;
      }
      mean /= count;
      double variance = 0;
      double part = 0;
      for (std::size_t point = 0; point < first.size(); ++point) {
        if (used(point)) {
          const double change = mixed[point] - first[point];
          variance += (std::pow(first[point] - mean, 2) + std::pow(second[point] - mean, 2)) / 2;
          part += total ? change * change / 2 : (second[point] - mean) * change;
        }
      }
      return variance > 1e-20 * mean * mean * count ? part / variance : NAN;
    });
  };
  return {share(false), share(true)};
}

} // namespace fissura
