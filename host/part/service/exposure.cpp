#include "exposure.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "growth_effect.hpp"

namespace fissura {

Exposure::Exposure(const LoadHistory& loads, double time, double exponent) : exponent_(exponent) {
  loads.walk(time, [&](const LoadHistory::Passage& passage) {
    for (const ServiceStep& step : passage.steps) {
      largest_ = std::max({largest_, step.factor, step.ramp_to.value_or(0)});
    }
  });
  if (largest_ == 0) {
    return;
  }
  loads.walk(time, [&](const LoadHistory::Passage& passage) {
    // Of a cycle's repeats, only the last can hold the maximum. The others add to the dose.
    if (passage.repeats > 1) {
      for (const ServiceStep& step : passage.steps) {
        dose_ += static_cast<double>(passage.repeats - 1) * dose_of(step);
      }
    }
    for (const ServiceStep& step : passage.steps) {
      pass(step);
    }
  });
}

double Exposure::dose_of(const ServiceStep& step) const {
  const double from = step.factor / largest_;
  const double duration = step.duration * step.pace;
  return step.ramp_to
             ? effect_of_ramp(exponent_, 1, from, *step.ramp_to / largest_, duration).damage
             : duration * std::pow(from, exponent_);
}

void Exposure::pass(const ServiceStep& step) {
  if (step.ramp_to && *step.ramp_to != step.factor) {
    const double from = step.factor / largest_;
    const double to = *step.ramp_to / largest_;
    const double peak = std::pow(std::max(from, to), exponent_ - 2);
    const double before = std::exchange(dose_, dose_ + dose_of(step));
    add(to > from ? Candidate{peak, dose_}
                  : Candidate{peak, before, from, to, step.duration * step.pace});
    return;
  }
  if (step.factor == 0) {
    return;
  }
  const double share = step.factor / largest_;
  const double peak = std::pow(share, exponent_ - 2);
  dose_ +=
      std::isinf(step.duration) ? step.duration : step.duration * step.pace * peak * share * share;
  add({peak, dose_});
}

void Exposure::add(const Candidate& candidate) {
  while (!candidates_.empty() && candidates_.back().peak <= candidate.peak) {
    candidates_.pop_back();
  }
  candidates_.push_back(candidate);
}

double Exposure::strength_ratio(double stress, double constant) const {
  if (std::isinf(constant) || candidates_.empty()) {
    return largest_;
  }
  const double rate = largest_ * stress * largest_ * stress / constant;
  double most = 0;
  for (const Candidate& candidate : candidates_) {
    const double peak =
        candidate.duration > 0
            ? effect_of_ramp(exponent_, rate, candidate.from, candidate.to, candidate.duration).peak
            : candidate.peak;
    most = std::max(most, peak + rate * candidate.dose);
  }
  return largest_ * std::pow(most, 1 / (exponent_ - 2));
}

} // namespace fissura
