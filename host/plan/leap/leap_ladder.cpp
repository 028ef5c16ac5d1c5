#include "leap_ladder.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "fissura/base/quadrature.hpp"

namespace fissura {
namespace {

constexpr std::size_t ladder_nodes = 8192;
constexpr int float_bias = 127; ///< Of the exponent.
/// It covers the rounding of the walker's own comparison of toughness, which alone decides.
constexpr double ratio_margin = 1e-5;

/// A tail that ends as distance^β has gaps between these quantiles in the ratio 1000^(1/β). Below
/// β = 2 the density has a cusp or a step there.
bool ends_abruptly(const ToughnessLaw& law, Tails (*tail)(double)) {
  const double near = law.quantile(tail(1e-3));
  const double middle = law.quantile(tail(1e-6));
  const double far = law.quantile(tail(1e-9));
  return far > 0.05 * law.median() && std::abs(middle - near) > 32 * std::abs(far - middle);
}

} // namespace

TimeSpread time_spread(const Material& material) {
  const ToughnessLaw law = material.toughness_law();
  if (law.is_listed() || law.has_atoms()) {
    return {0, true};
  }
  const double deviation = (law.quantile({0.84, 0.16}) - law.quantile({0.16, 0.84})) / 2;
  return {material.growth.least_slope() * deviation / law.median(),
          !material.growth.has_heavy_tail() || ends_abruptly(law, Tails::from_above) ||
              ends_abruptly(law, Tails::from_below)};
}

LeapLadder::LeapLadder(const Material& material, int fineness)
    : fineness_(fineness),
      endurance_ratio_(material.growth.crossable_ratio(material.grain_size, infinity)) {
  const TimeSpread spread = time_spread(material);
  if (spread.width >= 1) {
    clock_spread_ = std::min(4.0, spread.width / 6);
    share_ = (spread.has_corners ? 0x1p-15 : 0x1p-7) * clock_spread_;
    choose_levels(material);
  }
  tabulate_tails(material.toughness_law());
  tabulate_means(material);
}

double LeapLadder::tau(int level) const {
  return std::ldexp(1.0, octaves_per_level() * (level + lowest_) - float_bias);
}

int LeapLadder::top_level_for(double seconds) const {
  int level = top_level();
  while (level > 0 && tau(level) > 2 * share_ * seconds) {
    --level;
  }
  return level;
}

/// Levels keep clear of both ends of the subcritical range, where floats cannot tell them apart.
void LeapLadder::choose_levels(const Material& material) {
  const double highest = std::min(20.0, 0.998 / std::max(material.growth.threshold_ratio, 1e-3));
  const int octaves = octaves_per_level();
  for (int power = 40 / octaves; power <= 222 / octaves; ++power) { // τ from 2^-87 s to 2^95 s.
    const double ratio = material.growth.crossable_ratio(
        material.grain_size, std::ldexp(1.0, octaves * power - float_bias));
    if (ratio < 1.002) {
      lowest_ = power;
    } else if (ratio <= highest) {
      lowest_ = ratios_.size() == 1 ? power - 1 : lowest_;
      ratios_.push_back(ratio);
    }
  }
}

/// Below the first node a grain takes τ more often than not at every level, and is never passed.
void LeapLadder::tabulate_tails(const ToughnessLaw& law) {
  const double toughest = law.quantile(Tails::from_above(1e-24));
  first_log_ =
      std::log(std::max(law.quantile({0.3, 0.7}), 1e-9 * toughest) / ratios_.back()) - 0.01;
  spacing_ = (std::log(toughest) + 0.01 - first_log_) / (ladder_nodes - 1);
  for (std::size_t node = 0; node < ladder_nodes; ++node) {
    tails_.push_back(law.tails(std::exp(first_log_ + static_cast<double>(node) * spacing_)).above);
  }
}

/// The tail at each node times a factor of at least 1, from the cubic through four nodes.
std::vector<double> LeapLadder::tails_times(double factor) const {
  const double shift = places_for(factor);
  const auto whole = static_cast<std::size_t>(shift);
  const double x = shift - static_cast<double>(whole);
  const std::array weights{-x * (x - 1) * (x - 2) / 6, (x + 1) * (x - 1) * (x - 2) / 2,
                           -(x + 1) * x * (x - 2) / 2, (x + 1) * x * (x - 1) / 6};
  std::vector<double> shifted(ladder_nodes);
  for (std::size_t at = std::max<std::size_t>(whole, 1); at + 2 < ladder_nodes; ++at) {
    shifted[at - whole] = weights[0] * tails_[at - 1] + weights[1] * tails_[at] +
                          weights[2] * tails_[at + 1] + weights[3] * tails_[at + 2];
  }
  shifted[0] = whole == 0 ? shifted[1] : shifted[0];
  return shifted;
}

/// With S(t) the chance of taking longer than t, E[t; t < τ] is the integral of S(t) - S(τ) from 0
/// to τ. Each level adds one more factor of 2 or 4 in t, starting well below the first.
void LeapLadder::tabulate_means(const Material& material) {
  means_.emplace_back(ladder_nodes, 0.0F);
  if (top_level() == 0) {
    return;
  }
  const auto tails_at = [&](double time) {
    return tails_times(material.growth.crossable_ratio(material.grain_size, time));
  };
  const int levels_below = 20 / octaves_per_level();
  const double spacing = tau(1) / tau(0);
  const std::vector<QuadraturePoint> rule = gauss_rule(2 * octaves_per_level());
  std::vector<double> partial(ladder_nodes); // E[t; t < τ] / τ
  std::vector<double> before = tails_at(tau(-levels_below));
  for (int level = 1 - levels_below; level <= top_level(); ++level) {
    const std::vector<double> now = tails_at(tau(level));
    for (std::size_t node = 0; node < ladder_nodes; ++node) {
      partial[node] = (partial[node] + before[node] - now[node]) / spacing;
    }
    for (const QuadraturePoint& point : rule) {
      const double time = std::pow(spacing, point.x - 1);
      const double weight = point.weight * std::log(spacing) * time;
      const std::vector<double> between = tails_at(time * tau(level));
      for (std::size_t node = 0; node < ladder_nodes; ++node) {
        partial[node] += weight * (between[node] - now[node]);
      }
    }
    if (level > 0) {
      std::vector<float>& means = means_.emplace_back(ladder_nodes);
      for (std::size_t node = 0; node < ladder_nodes; ++node) {
        means[node] =
            static_cast<float>(std::clamp(partial[node] / std::max(1 - now[node], 1e-9), 0.0, 1.0));
      }
    }
    before = now;
  }
}

double LeapLadder::place(double k) const {
  return (std::log(std::max(k, 1e-300)) - first_log_) / spacing_;
}

double LeapLadder::places_for(double factor) const {
  return std::log(std::max(factor, 1e-300)) / spacing_;
}

double LeapLadder::tail_bound(int level, double place) const {
  return tail_bound_at(ratio(level), place);
}

double LeapLadder::arrest_bound(double place) const {
  return tail_bound_at(endurance_ratio_, place);
}

double LeapLadder::tail_floor(int level, double place) const {
  const double node = std::ceil(place + places_for(ratio(level) * (1 + ratio_margin)));
  return node < ladder_nodes ? tails_[static_cast<std::size_t>(std::max(node, 0.0))] : 0;
}

double LeapLadder::tail_bound_at(double ratio, double place) const {
  const double node = place + places_for(ratio * (1 - ratio_margin));
  if (node < 0) {
    return 1;
  }
  return tails_[static_cast<std::size_t>(std::min<double>(node, ladder_nodes - 1))];
}

double LeapLadder::mean(int level, double place) const {
  const std::vector<float>& means = means_[static_cast<std::size_t>(level)];
  const double at = std::clamp<double>(place, 0, ladder_nodes - 2);
  const auto node = static_cast<std::size_t>(at);
  return means[node] + (at - static_cast<double>(node)) * (means[node + 1] - means[node]);
}

} // namespace fissura
