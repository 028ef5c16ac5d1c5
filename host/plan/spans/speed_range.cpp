#include "speed_range.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {
namespace {

/// The share of the shortest grain that is lost, over the whole history, at speeds that do not
/// matter.
constexpr double negligible_share = 1e-6;

/// Of those between the regular edges, where a crack's last may be cut short.
double shortest_grain(const Scenario& scenario) {
  const double size = scenario.material.grain_size;
  double shortest = size;
  for (const Crack& crack : scenario.cracks) {
    shortest = std::min(shortest, crack.end - crack.start - (grain_count(crack, size) - 1) * size);
  }
  return shortest;
}

} // namespace

SpeedRange::SpeedRange(const Scenario& scenario, const LoadHistory& history)
    : growth_(scenario.material.growth) {
  double total = limits::shortest_time;
  double shortest = infinity;
  for (const LoadHistory::Block& block : history.blocks()) {
    for (std::size_t row = block.first; block.holds(row) && row + 1 < history.steps().size();
         ++row) {
      const double duration = history.steps()[row].duration * history.steps()[row].pace;
      total += duration * static_cast<double>(block.repeats);
      shortest = duration > 0 ? std::min(shortest, duration) : shortest;
    }
  }
  const double negligible_length = negligible_share * shortest_grain(scenario);
  negligible_speed_ = negligible_length / total;

  constexpr double margin = 1e-9; // From both ends of the subcritical range; floats see less.
  constexpr double long_grain = 4;
  const auto coordinate_for = [&](double length, double time) {
    const double ratio =
        std::clamp(1 / growth_.crossable_ratio(length, time),
                   std::min(growth_.arrest_ratio() * (1 + margin), 1 - margin), 1 - margin);
    return coordinate(ratio, speed(ratio));
  };
  lowest_ = coordinate_for(negligible_length, total);
  width_ = std::max(coordinate_for(long_grain * scenario.material.grain_size, shortest) - lowest_,
                    margin);
}

SpanAxis SpeedRange::axis() const {
  return {static_cast<float>(lowest_), static_cast<float>(1 / width_)};
}

double SpeedRange::ratio_at(double place) const {
  const double value = lowest_ + place * width_;
  if (growth_.is_tabulated()) {
    return value;
  }
  return 1 / growth_.crossable_ratio(std::exp2(value) * growth_.velocity, 1);
}

double SpeedRange::place_of(double ratio, double speed) const {
  return (coordinate(ratio, speed) - lowest_) / width_;
}

double SpeedRange::speed(double ratio) const { return 1 / growth_.crossing_time(1, ratio, 1); }

double SpeedRange::coordinate(double ratio, double speed) const {
  return growth_.is_tabulated() ? ratio : std::log2(speed / growth_.velocity);
}

} // namespace fissura
