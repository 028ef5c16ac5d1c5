#include <cmath>

#include <fmt/core.h>

#include "composite_case.hpp"
#include "fissura/model/format.hpp"
#include "fissura/model/roots.hpp"
#include "fissura/model/scenario.hpp"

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

CompositeDesign composite_design(const Settings& settings) {
  const Setting none;
  const Setting& design = settings.root.has("design") ? settings.root.section("design") : none;
  design.allow({"life", "force", "thickness", "min_width", "max_width"});
  const CompositeCase given(settings,
                            design.has("life") ? std::nullopt : std::optional(CompositeCase::life));
  const auto either = [&](const char* key, const Measure& measure) {
    return (design.has(key) ? design : given.section).quantity(key, measure, bounds::positive);
  };
  CompositeDesign result{either("force", measures::force), either("thickness", measures::length),
                         given.stations, given.profile.values[CompositeCase::life]};
  if (design.has("life")) {
    result.lives.assign(result.stations.size(),
                        design.quantity("life", measures::time, bounds::positive));
  }
  const double narrowest = design.quantity("min_width", measures::length, bounds::positive, 0);
  const double widest = design.quantity("max_width", measures::length, bounds::positive, infinity);
  for (std::size_t row = 0; row < result.stations.size(); ++row) {
    Station& station = result.stations[row];
    station.stress =
        stress_for_life(given.composite, station, result.lives[row], given.profile.where(row));
    const double width =
        result.widths.emplace_back(result.force / (result.thickness * station.stress));
    if (width < narrowest || width > widest) {
      design.find(width > widest ? "max_width" : "min_width")
          ->fail(fmt::format("no allowed width gives a life of {} at x = {}, which needs {}; "
                             "change the limit, the force or the life",
                             format_time(result.lives[row]), format_length(station.x),
                             format_length(width)));
    }
  }
  return result;
}

} // namespace fissura
