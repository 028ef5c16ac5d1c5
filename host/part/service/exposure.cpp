#include "exposure.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {

Exposure::Exposure(const Scenario& loads, double time, double exponent) : exponent_(exponent) {
  const ServiceMoment moment = service_moment(loads, time);
  const ServiceCycle* current = loads.cycle_of(moment.step);
  const std::size_t seen = moment.repeat > 0 ? current->first + current->size : moment.step + 1;
  for (std::size_t step = 0; step < seen; ++step) {
    largest_ = std::max(largest_, loads.service[step].factor);
  }
  if (largest_ == 0) {
    return;
  }
  // Of a cycle's repeats, only the last whole one can hold the maximum.
  const auto repeat = [&](const ServiceCycle& cycle, std::uint64_t times) {
    for (std::size_t step = cycle.first; step < cycle.first + cycle.size; ++step) {
      const ServiceStep& own = loads.service[step];
      dose_ += static_cast<double>(times - 1) * own.duration * own.pace *
               std::pow(own.factor / largest_, exponent);
    }
    for (std::size_t step = cycle.first; step < cycle.first + cycle.size; ++step) {
      pass(loads.service[step], loads.service[step].duration);
    }
  };
  for (std::size_t step = 0; step <= moment.step; ++step) {
    if (const ServiceCycle* cycle = loads.cycle_of(step);
        cycle != nullptr && cycle->first == step) {
      if (const std::uint64_t before = cycle == current ? moment.repeat : cycle->repeats - 1;
          before > 0) {
        repeat(*cycle, before);
      }
    }
    pass(loads.service[step], step == moment.step ? moment.elapsed : loads.service[step].duration);
  }
}

void Exposure::pass(const ServiceStep& step, double duration) {
  if (step.factor == 0) {
    return;
  }
  const double share = step.factor / largest_;
  const double peak = std::pow(share, exponent_ - 2);
  dose_ += std::isinf(duration) ? duration : duration * step.pace * peak * share * share;
  while (!candidates_.empty() && candidates_.back().peak <= peak) {
    candidates_.pop_back();
  }
  candidates_.push_back({peak, dose_});
}

double Exposure::strength_ratio(double stress, double constant) const {
  if (std::isinf(constant) || candidates_.empty()) {
    return largest_;
  }
  const double rate = largest_ * stress * largest_ * stress / constant;
  double most = 0;
  for (const Candidate& candidate : candidates_) {
    most = std::max(most, candidate.peak + rate * candidate.dose);
  }
  return largest_ * std::pow(most, 1 / (exponent_ - 2));
}

} // namespace fissura
