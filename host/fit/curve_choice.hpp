#pragma once

#include <optional>

#include "curve_fitter.hpp"

// Which form of curve the data call for. A part is added only if it improves the fit clearly.

namespace fissura {

struct ChosenCurve {
  FittedCurve best;
  std::optional<double> threshold_p_value{};
  /// Other forms that the data leave open. They share the draws equally with the best.
  std::vector<FittedCurve> rivals{};
};

ChosenCurve choose_speed_curve(const FatigueCase& problem, const CurveFitter& fitter);
ChosenCurve choose_strength_curve(const FatigueCase& problem, const CurveFitter& fitter);

} // namespace fissura
