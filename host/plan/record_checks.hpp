#pragma once

#include "fissura/plan/run_record.hpp"

// Checks on runs, which throw InputError. A caller can change a record's scenario, or fill one in.

namespace fissura {

/// The cells that a crack's counts take, as a double so that nothing overflows.
double counted_cells(const Scenario& scenario, const Crack& crack);

/// `check_scenario`, and that its counts are within the limit.
void check_countable(const Scenario& scenario);

/// That it has a count for each crack, time and edge of the scenario.
void check_tally(const Scenario& scenario, const Tally& tally);

/// Whether it has as many kept failures as it was asked for, or else all that it has counted.
bool holds_its_failures(const RunRecord& record);

/// That the counts are there, and can be read as probabilities.
void check_counts(const RunRecord& record);

} // namespace fissura
