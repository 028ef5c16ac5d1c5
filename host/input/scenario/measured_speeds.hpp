#pragma once

#include "fissura/input/columns.hpp"

namespace fissura {

/// Makes a curve that never falls, and that runs to K/Kc = 1, of measured K/Kc and speeds in order
/// of K/Kc. Whatever it changes or assumes goes to the log as a warning.
void smooth_measured_speeds(Columns& columns, ReadingLog& log);

/// Whether a K/Kc has several speeds, or the speed falls anywhere.
bool speeds_scatter(const Columns& columns);

} // namespace fissura
