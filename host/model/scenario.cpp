#include "fissura/model/scenario.hpp"

#include <algorithm>
#include <cmath>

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

std::vector<double> Scenario::step_starts() const {
  std::vector<double> starts;
  long double start = 0;
  auto cycle = cycles.begin();
  for (const ServiceStep& step : service) {
    starts.push_back(static_cast<double>(start));
    start += step.duration;
    if (cycle != cycles.end() && starts.size() == cycle->first + cycle->size) {
      start += static_cast<long double>(cycle->repeats - 1) * period(*cycle);
      ++cycle;
    }
  }
  return starts;
}

double Scenario::period(const ServiceCycle& cycle) const {
  long double sum = 0;
  for (std::size_t step = cycle.first; step < cycle.first + cycle.size; ++step) {
    sum += service[step].duration;
  }
  return static_cast<double>(sum);
}

const ServiceCycle* Scenario::cycle_of(std::size_t step) const {
  const auto next = std::ranges::upper_bound(cycles, step, {}, &ServiceCycle::first);
  return next != cycles.begin() && std::prev(next)->holds(step) ? &*std::prev(next) : nullptr;
}

double grain_count(const Crack& crack, double grain_size) {
  // From 1e6 grains on, the rounding of the quotient alone can exceed the model's 1e-9.
  const double quotient = (crack.end - crack.start) / grain_size;
  return std::max(1.0, std::ceil(quotient - std::max(1e-9, 1e-15 * quotient)));
}

Grains cut_grains(const Crack& crack, double grain_size) {
  const auto count = static_cast<std::size_t>(grain_count(crack, grain_size));
  Grains grains{std::vector<double>(count + 1, crack.end), std::vector<double>(count), grain_size};
  for (std::size_t edge = 0; edge < count; ++edge) {
    grains.edges[edge] = crack.start + static_cast<double>(edge) * grain_size;
  }
  for (std::size_t grain = 0; grain < count; ++grain) {
    const double k = smallest_k(crack.path, grains.edges[grain], grains.edges[grain + 1]);
    grains.k[grain] = std::max(0.0, crack.scale * k);
  }
  const double last = crack.end - grains.edges[count - 1];
  grains.last_size = std::abs(last / grain_size - 1) < 1e-8 ? grain_size : last;
  return grains;
}

ServiceMoment service_moment(const Scenario& scenario, double time) {
  const std::vector<double> starts = scenario.step_starts();
  // The slack keeps "0.3 s" at the end of three steps of "0.1 s".
  const double slack = std::isinf(time) ? 0 : 1e-15 * time;
  const auto step_at = [&](double moment) {
    const auto next = std::lower_bound(starts.begin() + 1, starts.end(), moment - slack);
    return static_cast<std::size_t>(next - starts.begin()) - 1;
  };
  std::size_t step = step_at(time);
  double repeat = 0;
  if (const ServiceCycle* cycle = scenario.cycle_of(step)) {
    const double period = scenario.period(*cycle);
    repeat = std::clamp(std::ceil((time - slack - starts[cycle->first]) / period) - 1, 0.0,
                        static_cast<double>(cycle->repeats - 1));
    time -= repeat * period;
    step = std::clamp(step_at(time), cycle->first, cycle->first + cycle->size - 1);
  }
  const double duration = scenario.service[step].duration;
  const double elapsed = std::max(time - starts[step], 0.0);
  return {step, elapsed >= duration - slack ? duration : elapsed,
          static_cast<std::uint64_t>(repeat)};
}

} // namespace fissura
