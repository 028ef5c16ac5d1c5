#pragma once

#include <cmath>
#include <string>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/text.hpp"
#include "fissura/report/crack_reports.hpp"

namespace fissura {

/// The value and the two ends of its interval, each after a comma, and empty if it is not known.
inline std::string csv_cells(const Estimate& estimate) {
  const auto cell = [](double value) {
    return std::isnan(value) ? "," : fmt::format(",{}", value);
  };
  return cell(estimate.value) + cell(estimate.interval.low) + cell(estimate.interval.high);
}

/// Of users' values, of which numbers stay as they are.
inline std::string csv_row(Row row) {
  for (std::string& cell : row) {
    cell = parse_number(cell) ? cell : csv_text(cell);
  }
  return join(row, ",");
}

} // namespace fissura
