#include "exposure.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {

Exposure::Exposure(const LoadHistory& loads, double time, double exponent) : exponent_(exponent) {
  loads.walk(time, [&](const LoadHistory::Passage& passage) {
    largest_ = std::max(largest_, std::ranges::max(passage.steps, {}, &ServiceStep::factor).factor);
  });
  if (largest_ == 0) {
    return;
  }
  loads.walk(time, [&](const LoadHistory::Passage& passage) {
    // Of a cycle's repeats, only the last can hold the maximum. The others add to the dose.
    if (passage.repeats > 1) {
      for (const ServiceStep& step : passage.steps) {
        dose_ += static_cast<double>(passage.repeats - 1) * step.duration * step.pace *
                 std::pow(step.factor / largest_, exponent);
      }
    }
    for (const ServiceStep& step : passage.steps) {
      pass(step);
    }
  });
}

void Exposure::pass(const ServiceStep& step) {
  if (step.factor == 0) {
    return;
  }
  const double share = step.factor / largest_;
  const double peak = std::pow(share, exponent_ - 2);
  dose_ +=
      std::isinf(step.duration) ? step.duration : step.duration * step.pace * peak * share * share;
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
