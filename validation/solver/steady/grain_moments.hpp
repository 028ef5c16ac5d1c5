#pragma once

#include <span>
#include <vector>

#include "crossing_rule.hpp"

namespace fissura {

/// Of a time T at one p: `ln E[exp(-pT)]`, and the mean and variance of pT under the weight
/// `exp(-pT)`. All three add over independent times.
struct TiltedMoments {
  double log_transform = 0, mean = 0, variance = 0;

  TiltedMoments operator+(const TiltedMoments& other) const {
    return {log_transform + other.log_transform, mean + other.mean, variance + other.variance};
  }
};

/// Those of the crossing time of grains of one length, under each of the rising `values` of K. They
/// are interpolated in K where there are many. Each must be crossable within `time`.
std::vector<TiltedMoments> grain_moments(const SteadyProblem& problem, double length, double p,
                                         double time, std::span<const double> values);

} // namespace fissura
