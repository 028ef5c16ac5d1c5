#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "composite_checks.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/base/roots.hpp"
#include "fissura/composite/composite.hpp"

namespace fissura {
namespace {

/// Life falls as stress rises, with a jump where healing stops coming in time.
double stress_for_life(const Composite& composite, Station station, double life,
                       const Location& where) {
  const double breaking =
      composite.fibre_fraction * composite.fibre_strength(composite.critical_fraction);
  const auto excess = [&](double log_margin) {
    station.stress = breaking * std::exp(-log_margin);
    return std::log(std::clamp(composite.life(station).life, 1e-300, 1e300) / life);
  };
  const bool bracketed = excess(0) < 0 && excess(300) > 0;
  if (bracketed && std::abs(excess(find_root(excess, 0, 300, 52))) < 1e-7) {
    return station.stress;
  }
  const std::string start = fmt::format(
      "no width gives a life of {} at x = {}: ", format_time(life), format_length(station.x));
  const double healing_time = composite.life(station).healing_time;
  if (composite.healing && healing_time <= life) {
    throw InputError(
        where,
        start +
            fmt::format(
                "healing makes the life jump from {} to {} there; ask for one outside that range",
                format_time(healing_time),
                format_time(healing_time * composite.healing->delay / station.delay)));
  }
  throw InputError(
      where,
      start +
          "it is so cold there that the part either breaks at once or lasts far longer; ask for "
          "a longer life, or leave the position out");
}

} // namespace

CompositeDesign assess(const CompositeDesignCase& problem) {
  check_case(problem);
  CompositeDesign design{problem.force, problem.thickness};
  for (const WantedLife& wanted : problem.wanted) {
    check_in();
    Station station = wanted.station;
    station.stress = stress_for_life(problem.composite, station, wanted.life, wanted.place);
    const double width = problem.force / (problem.thickness * station.stress);
    if (width < problem.min_width || width > problem.max_width) {
      throw InputError(
          width < problem.min_width ? problem.min_width_place : problem.max_width_place,
          fmt::format("no allowed width gives a life of {} at x = {}, which needs {}; "
                      "change the limit, the force or the life",
                      format_time(wanted.life), format_length(station.x), format_length(width)));
    }
    design.stations.push_back(station);
    design.lives.push_back(wanted.life);
    design.widths.push_back(width);
  }
  return design;
}

} // namespace fissura
