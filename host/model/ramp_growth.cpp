#include "ramp_growth.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/base/kinds.hpp"
#include "fissura/base/quadrature.hpp"
#include "fissura/base/roots.hpp"

namespace fissura {
namespace {

/// x is then within a few of a double's last places of μ or of 1.
constexpr double furthest_z = 34;
/// Where the speed changes by less than this, in its logarithm, a difference of V would lose its
/// digits. The logarithm is then taken to be linear in time, which is out by a twelfth of its bend.
constexpr double nearly_level = 1e-3;

/// `(e^x - 1)/x`.
double mean_growth(double x) { return x == 0 ? 1 : std::expm1(x) / x; }

/// Hermite's cubic from 0 to `rise` over a unit interval, given its slopes at the ends.
struct UnitCubic {
  double c1, c2, c3;

  UnitCubic(double rise, double first, double last)
      : c1(first), c2(3 * rise - 2 * first - last), c3(first + last - 2 * rise) {}
  [[nodiscard]] double at(double t) const { return t * (c1 + t * (c2 + t * c3)); }
  [[nodiscard]] double slope(double t) const { return c1 + t * (2 * c2 + 3 * t * c3); }
};

} // namespace

RampGrowth::RampGrowth(Growth growth)
    : growth_(std::move(growth)), threshold_(growth_.arrest_ratio()) {
  // Of ln(speed in m/s). An atom in 1e24 s is -78, and a metre in 1e-18 s is 41.
  constexpr double widest = 120;
  constexpr double least_span = 40;
  const double first = z_of_log_speed(std::min(-widest, log_speed(furthest_z) - least_span));
  const double last = z_of_log_speed(std::max(widest, log_speed(-furthest_z) + least_span));

  // Below the first node, the integrand is taken to fall exponentially.
  const double second = next_z(first, last);
  const double slope = (log_density(second) - log_density(first)) / (second - first);
  nodes_.push_back({first, log_density(first) - std::log(slope), slope});
  const std::vector<QuadraturePoint> rule = gauss_rule(4);
  while (nodes_.back().z < last) {
    const Node before = nodes_.back();
    const double z = next_z(before.z, last);
    const double gain = integrate(rule, before.z, z, [&](double inner) {
      return std::exp(log_density(inner) - before.log_integral);
    });
    const double log_integral = before.log_integral + std::log1p(gain);
    nodes_.push_back({z, log_integral, std::exp(log_density(z) - log_integral)});
  }
}

double RampGrowth::z_of(double ratio) const {
  if (ratio <= threshold_ || ratio >= 1) {
    return ratio >= 1 ? furthest_z : -furthest_z;
  }
  return std::log((ratio - threshold_) / (1 - ratio));
}

double RampGrowth::ratio_of(double z) const {
  return threshold_ + (1 - threshold_) / (1 + std::exp(-z));
}

double RampGrowth::log_speed(double z) const {
  switch (growth_.law) {
  case GrowthLaw::evans_wiederhorn:
    return std::log(growth_.velocity) + growth_.exponent * z;
  case GrowthLaw::power:
    return std::log(growth_.velocity) + growth_.exponent * std::log(ratio_of(z));
  case GrowthLaw::table:
    return std::log(growth_.tabulated_speed(ratio_of(z)));
  }
  unknown_kind();
}

/// Of dV/dz.
double RampGrowth::log_density(double z) const {
  return log_speed(z) + std::log1p(-threshold_) - std::log(2 + 2 * std::cosh(z));
}

/// The nearest within the furthest z.
double RampGrowth::z_of_log_speed(double wanted) const {
  if (log_speed(-furthest_z) >= wanted || log_speed(furthest_z) <= wanted) {
    return log_speed(furthest_z) <= wanted ? furthest_z : -furthest_z;
  }
  return find_root([&](double z) { return log_speed(z) - wanted; }, -furthest_z, furthest_z);
}

/// Nodes are close in z and in the speed, and a tabulated law has one at each of its rows.
double RampGrowth::next_z(double z, double last) const {
  constexpr double widest_step = 1.0 / 32;
  constexpr double largest_rise = 1.0 / 8;
  constexpr double narrowest_step = 1e-9;
  double next = std::min(z + widest_step, last);
  if (growth_.is_tabulated()) {
    const auto row = std::ranges::upper_bound(growth_.ratios, z + narrowest_step, {},
                                              [&](double ratio) { return z_of(ratio); });
    next = row == growth_.ratios.end() ? next : std::min(next, z_of(*row));
  }
  while (log_speed(next) - log_speed(z) > largest_rise && next - z > narrowest_step) {
    next = (z + next) / 2;
  }
  return next;
}

double RampGrowth::log_integral(double z) const {
  z = std::clamp(z, lowest_z(), highest_z());
  const auto high = std::ranges::upper_bound(nodes_.begin() + 1, nodes_.end() - 1, z, {}, &Node::z);
  const Node& low = *std::prev(high);
  const double width = high->z - low.z;
  const UnitCubic cubic(high->log_integral - low.log_integral, low.slope * width,
                        high->slope * width);
  return low.log_integral + cubic.at((z - low.z) / width);
}

double RampGrowth::z_of_log_integral(double log_integral) const {
  if (log_integral >= nodes_.back().log_integral) {
    return highest_z();
  }
  if (log_integral <= nodes_.front().log_integral) {
    return lowest_z();
  }
  const auto high = std::ranges::upper_bound(nodes_, log_integral, {}, &Node::log_integral);
  const Node& low = *std::prev(high);
  const double width = high->z - low.z;
  const double rise = high->log_integral - low.log_integral;
  const UnitCubic cubic(rise, low.slope * width, high->slope * width);
  // The cubic is nearly straight, so Newton's method needs few steps from the chord.
  constexpr int newton_steps = 2;
  const double wanted = log_integral - low.log_integral;
  double t = wanted / rise;
  for (int step = 0; step < newton_steps && cubic.slope(t) > 0; ++step) {
    t = std::clamp(t - (cubic.at(t) - wanted) / cubic.slope(t), 0.0, 1.0);
  }
  return low.z + t * width;
}

double RampGrowth::distance(double from, double to, double duration) const {
  const auto [low, high] = std::minmax(from, to);
  if (high >= 1 || high <= threshold_) {
    return high >= 1 ? HUGE_VAL : 0;
  }
  const double low_z = z_of(low);
  const double high_z = z_of(high);
  const double fastest = log_speed(high_z);
  if (const double change = log_speed(low_z) - fastest; change > -nearly_level) {
    const double growing = low < threshold_ ? (high - threshold_) / (high - low) : 1;
    return growing * duration * std::exp(fastest) * mean_growth(change);
  }
  if (low_z >= highest_z()) { // V is constant beyond the table, but no speed there is small.
    return duration * std::exp(log_speed(low_z));
  }
  const double top = log_integral(high_z);
  return std::exp(top) * -std::expm1(log_integral(low_z) - top) * duration / (high - low);
}

double RampGrowth::time_to_grow(double distance, double from, double rate) const {
  if (from >= 1) {
    return 0;
  }
  if (from <= threshold_ && rate <= 0) {
    return HUGE_VAL;
  }
  const double z = z_of(from);
  if (from > threshold_) {
    const double speed = log_speed(z);
    const double if_level = distance * std::exp(-speed);
    if (rate == 0) {
      return if_level;
    }
    const double reached = from + rate * if_level;
    const double change = log_speed(z_of(reached)) - speed;
    if (reached > threshold_ && reached < 1 && std::abs(change) < nearly_level) {
      return if_level * (1 - change / 2 + change * change / 3); // ln(1 + change)/change
    }
  }
  const double before = log_integral(z);
  const double gain = distance * rate * std::exp(-before);
  if (gain <= -1) {
    return HUGE_VAL;
  }
  return std::max((ratio_of(z_of_log_integral(before + std::log1p(gain))) - from) / rate, 0.0);
}

} // namespace fissura
