#pragma once

#include <string>
#include <vector>

#include "fissura/input/settings.hpp"
#include "fissura/job/sweep.hpp"
#include "fissura/plan/campaign_record.hpp"

namespace fissura {

/// The points of a campaign. Each function that makes them throws InputError.
struct Points {
  std::vector<PointColumn> columns;
  std::vector<Location> places; ///< By point, where it was written.

  [[nodiscard]] std::size_t size() const { return places.size(); }
};

/// Whether the key is a title or a name, which is text even if it looks like a number or a date.
bool takes_text(const std::string& key);
/// As `Settings::set` takes it.
std::string assignment_of(const PointColumn& column, std::size_t point);

/// A column's heading and cells. The heading is a key, which may be followed by the unit of its
/// bare numbers in brackets.
struct GivenColumn {
  std::string heading;
  std::vector<std::string> cells;
};
Points listed_points(const std::vector<GivenColumn>& columns, std::vector<Location> places);

/// A table with such a column for each key. `source` has its `file`, and may have `sheet`,
/// `encoding`, `decimal`, and the headings of columns to `ignore`. Its account goes to the log of
/// the settings.
Points read_points(const Settings& settings, const Setting& source);

/// Every combination of these points, if there are any, with the values of some axes. The points
/// change fastest, and then the first axis.
Points with_grid(Points points, const std::vector<SweepAxis>& axes);

} // namespace fissura
