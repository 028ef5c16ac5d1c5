#pragma once

#include <string>
#include <vector>

#include "fissura/input/settings.hpp"
#include "fissura/model/scenario.hpp"

namespace fissura {

/// A scenario key and the values that it takes.
struct SweepAxis {
  std::string key;
  std::vector<std::string> values; ///< As they would be written after `--set key=`.
  std::vector<double> numbers;     ///< In `unit`; empty if the values are not numbers in one unit.
  std::string unit;
};

/// `key=A,B,C`, `key=FROM:TO:COUNT` or `key=FROM:TO:COUNT:log`. Throws InputError.
SweepAxis parse_sweep_axis(const std::string& text);

/// The same from a list of values.
SweepAxis sweep_axis(const std::string& key, const std::vector<std::string>& values);

struct SweepPoint {
  std::vector<std::size_t> indices; ///< Into each axis.
  Scenario scenario;
};

/// Every combination, the first axis changing fastest. All are checked before any is worked out.
std::vector<SweepPoint> sweep_points(const Settings& settings, const std::vector<SweepAxis>& axes);

} // namespace fissura
