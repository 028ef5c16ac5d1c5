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
  for (const ServiceStep& step : service) {
    starts.push_back(static_cast<double>(start));
    start += step.duration;
  }
  return starts;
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
  std::size_t step = 0;
  // The slack keeps "0.3 s" at the end of three steps of "0.1 s".
  while (step + 1 < starts.size() && time > starts[step + 1] * (1 + 1e-15)) {
    ++step;
  }
  const bool at_end = step + 1 < starts.size() && time >= starts[step + 1] * (1 - 1e-15);
  return {step, at_end ? scenario.service[step].duration : time - starts[step]};
}

} // namespace fissura
