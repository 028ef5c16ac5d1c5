#pragma once

#include "fissura/model/step_factors.hpp"
#include "leap_ladder.hpp"

namespace fissura {

/// One of the equal parts into which a ramp is cut.
struct RampPart {
  StepFactors factors;
  double ramp_duration = 0; ///< Of the whole ramp, stretched by its pace.
  int parts = 1;
};

/// The most by which a clock on a ramp may err, as a share of the ramp, and so the most by which K
/// may. It is chosen to be near what single precision does to K.
inline constexpr double ramp_clock_error = 1e-6;

/// The highest level at which regular grains may be passed over during that part. They are given
/// the mean times of its middle, though their K is anywhere between its ends.
int ramp_level(const Grains& grains, const LeapLadder& ladder, const RampPart& part);

} // namespace fissura
