#pragma once

#include "fissura/input/table_account.hpp"
#include "record.hpp"
#include "record_clock.hpp"

// From the times at which a logger wrote its rows to how long each of them holds.

namespace fissura {

/// Turns a record round if its newest row is first, and counts clock times on past midnight.
void put_in_order(LoadRecord& record, const RecordClock& clock, TableAccount& account);

/// Gives every row but the last the time until the next, mending and reporting what a clock does:
/// it is put back, it is too coarse to tell rows apart, or it runs on while nothing is logged.
/// In a linear record, the row before a jump is left with no duration.
void find_durations(LoadRecord& record, const RecordClock& clock, TableAccount& account);

} // namespace fissura
