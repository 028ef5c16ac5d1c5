#include <cmath>

#include <fmt/core.h>

#include "fissura/report/crack_reports.hpp"

namespace fissura {
namespace {

std::string drawn_cells(const Estimate& estimate) {
  return fmt::format(",{},{},{}",
                     std::isnan(estimate.value) ? "" : fmt::format("{}", estimate.value),
                     estimate.interval.low, estimate.interval.high);
}

} // namespace

std::string draws_csv(const Uncertainty& result) {
  std::string text = "drawn,weight";
  for (const std::string& heading : result.draw_headings) {
    text += "," + csv_text(heading);
  }
  for (const double time : result.scenario.times) {
    text += fmt::format(",failure_by_{0}_s,failure_low_by_{0}_s,failure_high_by_{0}_s", time);
  }
  text += ",life_s,life_low_s,life_high_s\n";
  for (const UncertainDraw& draw : result.draws) {
    text += fmt::format("{},{}", draw.life ? "plainly" : "by importance", draw.weight);
    for (const std::vector<double>& values : draw.values) {
      for (const double value : values) {
        text += fmt::format(",{:.12g}", value);
      }
    }
    for (const Estimate& failure : draw.failures) {
      text += drawn_cells(failure);
    }
    text += (draw.life ? drawn_cells(*draw.life) : ",,,") + "\n";
  }
  return text;
}

} // namespace fissura
