#pragma once

#include <span>

#include "fissura/plan/tally.hpp"

namespace fissura {

/// The times that no fine cell straddles, in order: those of observations, and the starts of steps,
/// or of whole cycles where those are not written out.
std::vector<double> time_marks(const Scenario& scenario);

/// What one ending's fine cells, as `FineGrid` numbers them, have counted.
TimeRanges ranges_from_cells(const std::vector<double>& marks,
                             std::span<const std::uint64_t> cells);

void add_ranges(TimeRanges& total, const TimeRanges& more);

} // namespace fissura
