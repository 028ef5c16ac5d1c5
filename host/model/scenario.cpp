#include "fissura/model/scenario.hpp"

#include <algorithm>
#include <cmath>

#include "checks.hpp"
#include "load_history.hpp"
#include "loaded_crack.hpp"

namespace fissura {

std::string_view name_of(GrainLengths lengths) {
  switch (lengths) {
  case GrainLengths::constant:
    return "constant";
  case GrainLengths::poisson:
    return "poisson";
  }
  return {};
}

std::vector<double> Scenario::step_starts() const { return LoadHistory(*this).starts(); }

double Scenario::period(const ServiceCycle& cycle) const {
  return LoadHistory(service, {cycle}).block_of(cycle.first).period;
}

const ServiceCycle* Scenario::cycle_of(std::size_t step) const {
  const auto next = std::ranges::upper_bound(cycles, step, {}, &ServiceCycle::first);
  return next != cycles.begin() && std::prev(next)->holds(step) ? &*std::prev(next) : nullptr;
}

double latest_finite(const std::vector<double>& times) {
  double latest = 0;
  for (const double time : times) {
    if (std::isfinite(time)) {
      latest = std::max(latest, time);
    }
  }
  return latest;
}

double grain_count(const Crack& crack, double grain_size) {
  // From 1e6 grains on, the rounding of the quotient alone can exceed the model's 1e-9.
  const double quotient = (crack.end - crack.start) / grain_size;
  return std::max(1.0, std::ceil(quotient - std::max(1e-9, 1e-15 * quotient)));
}

Grains cut_grains(const Crack& crack, double grain_size) {
  check_crack(crack, grain_size);
  const auto count = static_cast<std::size_t>(grain_count(crack, grain_size));
  Grains grains{std::vector<double>(count + 1, crack.end), std::vector<double>(count), grain_size};
  for (std::size_t edge = 0; edge < count; ++edge) {
    grains.edges[edge] = crack.start + static_cast<double>(edge) * grain_size;
  }
  const LoadedCrack loaded(crack);
  for (std::size_t grain = 0; grain < count; ++grain) {
    grains.k[grain] = loaded.in_grain(grains.edges[grain], grains.edges[grain + 1]);
  }
  const double last = crack.end - grains.edges[count - 1];
  grains.last_size = std::abs(last / grain_size - 1) < 1e-8 ? grain_size : last;
  return grains;
}

ServiceMoment service_moment(const Scenario& scenario, double time) {
  return LoadHistory(scenario).moment(time);
}

} // namespace fissura
