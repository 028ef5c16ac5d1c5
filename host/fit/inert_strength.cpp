#include "inert_strength.hpp"

#include <cmath>
#include <numbers>

#include "fatigue_curve.hpp"
#include "fissura/base/kinds.hpp"

namespace fissura {

std::string_view name_of(InertStatistic statistic) {
  switch (statistic) {
  case InertStatistic::mean:
    return "mean";
  case InertStatistic::median:
    return "median";
  case InertStatistic::geometric_mean:
    return "geometric-mean";
  case InertStatistic::scale:
    return "scale";
  }
  return {};
}

double log_above_geometric_mean(InertStatistic statistic, double deviation) {
  const double over_modulus = deviation / log_weibull_deviation;
  switch (statistic) {
  case InertStatistic::mean:
    return std::log(std::tgamma(1 + over_modulus)) + std::numbers::egamma * over_modulus;
  case InertStatistic::median:
    return weibull_median_offset * deviation;
  case InertStatistic::geometric_mean:
    return 0;
  case InertStatistic::scale:
    return std::numbers::egamma * over_modulus;
  }
  unknown_kind();
}

double log_of_stated_strength(const FatigueCase& problem, double deviation) {
  return std::log(problem.inert_strength.value_or(NAN)) -
         log_above_geometric_mean(problem.inert_statistic, deviation);
}

} // namespace fissura
