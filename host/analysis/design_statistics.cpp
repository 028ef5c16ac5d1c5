#include "design_statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fissura {
namespace {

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

double middle_of(const Estimate& estimate) {
  return std::isnan(estimate.value) ? (estimate.interval.low + estimate.interval.high) / 2
                                    : estimate.value;
}

Estimate design_mean(const std::vector<double>& values, const std::vector<double>& weights) {
  return with_jackknife_error(values.size(), [&](auto used) {
    double sum = 0;
    double weight = 0;
    for (std::size_t point = 0; point < values.size(); ++point) {
      sum += used(point) ? weights[point] * values[point] : 0;
      weight += used(point) ? weights[point] : 0;
    }
    return sum / weight;
  });
}

bool is_carried_by_many(const std::vector<double>& values, const std::vector<double>& weights) {
  constexpr double fewest = 5;
  const double sum = std::inner_product(values.begin(), values.end(), weights.begin(), 0.0);
  double squares = 0; // Its inverse is Kish's effective size of the sample.
  for (std::size_t point = 0; point < values.size(); ++point) {
    squares += std::pow(weights[point] * values[point] / sum, 2);
  }
  return squares <= 1 / fewest;
}

std::vector<Estimate> design_quantiles(const std::vector<Estimate>& found, double highest) {
  const auto sorted = [&](auto member) {
    std::vector<double> all(found.size());
    std::ranges::transform(found, all.begin(), member);
    std::ranges::sort(all);
    return all;
  };
  const std::vector<double> values = sorted(middle_of);
  const std::vector<double> lows = sorted([](const Estimate& one) { return one.interval.low; });
  const std::vector<double> highs = sorted([](const Estimate& one) { return one.interval.high; });
  std::vector<Estimate> quantiles;
  for (const double level : uncertainty_levels) {
    const RankInterval ranks = quantile_ranks(values.size(), level);
    quantiles.push_back(
        {values[static_cast<std::size_t>(level * static_cast<double>(values.size()))],
         {ranks.low == 0 ? 0 : lows[ranks.low - 1],
          ranks.high > values.size() ? highest : highs[ranks.high - 1]}});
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
