#include "present_long_crack.hpp"

#include <cmath>

#include <fmt/core.h>

#include "fissura/analysis/estimate.hpp"
#include "fissura/base/format.hpp"
#include "present_part.hpp"

namespace fissura {
namespace {

constexpr double shown_k_unit = 1e6;

std::string speed_in_words(const Estimate& speed) {
  constexpr double fastest_without_inertia = 1000; // In m/s. The laws know no speed of sound.
  return speed.interval.low > fastest_without_inertia
             ? "over 1000"
             : value_in_words(speed, Quantity::positive_number);
}

} // namespace

Document describe_long_crack(const LongCrack& found) {
  const auto& [value, limits] = found.toughness;
  const Estimate toughness{value / shown_k_unit,
                           {limits.low / shown_k_unit, limits.high / shown_k_unit}};
  TextTable table{{"K (MPa√m)", "Median speed (m/s)"}, {}};
  for (const LongCrackSpeed& point : found.speeds) {
    table.rows.push_back(
        {fmt::format("{:.3g}", point.k / shown_k_unit), speed_in_words(point.speed)});
  }
  return {"",
          {Heading{"What this material implies for a long crack"},
           Paragraph{fmt::format(
               "Effective toughness: {} MPa√m, at which half of the cracks cross {} at once. "
               "Compare it, and these speeds over that length, with tests of the material.",
               value_in_words(toughness, Quantity::positive_number),
               format_length(found.gauge_length))},
           table}};
}

Chart long_crack_chart(const LongCrack& found) {
  Series curve{"", Style::line, 0};
  for (const LongCrackSpeed& point : found.speeds) {
    curve.x.push_back(point.k / shown_k_unit);
    curve.y.push_back(point.speed.value);
  }
  return {"Speed of a long crack against K",
          "The length over the median time to cross it, under a steady K.",
          {"K (MPa√m)"},
          {"Speed (m/s)", Scale::log},
          {curve}};
}

Json long_crack_json(const LongCrack& found) {
  std::vector<Estimate> speeds;
  speeds.reserve(found.speeds.size());
  for (const LongCrackSpeed& point : found.speeds) {
    speeds.push_back(point.speed);
  }
  return Json::object(
      {{"gauge_length_m", found.gauge_length},
       {"toughness_pa_sqrt_m", found.toughness.value},
       {"toughness_interval_pa_sqrt_m", interval_json(found.toughness.interval)},
       {"k_pa_sqrt_m", Json::list(found.speeds, [](const auto& point) { return point.k; })},
       {"speed_m_s", values_json(speeds)},
       {"speed_intervals_m_s", intervals_json(speeds)}});
}

} // namespace fissura
