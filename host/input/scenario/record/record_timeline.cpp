#include "record_timeline.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/model/scenario.hpp"

namespace fissura {
namespace {

using Rows = std::vector<RecordRow>;
using ClockKind = RecordClock::Kind;

/// An interval of more than so many usual ones is a gap.
constexpr double usual_intervals_in_a_gap = 10;
/// The share of an interval that stands for an instant. A crack can break in it, but not grow.
constexpr double instant_share = 1e-9;
constexpr double half_a_day = seconds_per_day / 2;

std::string more_places(std::size_t count) {
  return count > 1 ? fmt::format(" (one of {} such places)", format_count(count)) : "";
}

/// The median of the intervals that are above 0, or 0 if there is none.
double usual_interval(const Rows& rows) {
  std::vector<double> intervals;
  for (const RecordRow& row : rows) {
    if (row.duration > 0) {
      intervals.push_back(row.duration);
    }
  }
  if (intervals.empty()) {
    return 0;
  }
  const auto middle = intervals.begin() + static_cast<std::ptrdiff_t>((intervals.size() - 1) / 2);
  std::ranges::nth_element(intervals, middle);
  return *middle;
}

/// Whether the times are of the day, and so start again at midnight.
bool wraps_at_midnight(const Rows& rows, const RecordClock& clock) {
  return clock.kind == ClockKind::clock && std::ranges::all_of(rows, [](const RecordRow& row) {
           return row.time >= 0 && row.time < seconds_per_day;
         });
}

void count_past_midnight(LoadRecord& record, TableAccount& account) {
  Rows& rows = record.rows;
  double days = 0;
  for (std::size_t row = 1; row < rows.size(); ++row) {
    if (rows[row].time + days * seconds_per_day <= rows[row - 1].time - half_a_day && ++days == 1) {
      account.warn({record.file, rows[row].line},
                   "the clock goes back here, which is taken for the next day, as it is wherever "
                   "that happens; if whole days are missing, add a column of dates");
    }
    rows[row].time += days * seconds_per_day;
  }
}

/// Summer time ends in the small hours of a Sunday, in the autumn of either hemisphere.
bool may_end_summer_time(const RecordRow& after, const RecordClock& clock) {
  if (clock.kind != ClockKind::local || !clock.first_day) {
    return false;
  }
  using namespace std::chrono;
  const double before = after.time + seconds_per_hour; // What the clock would have shown.
  const double whole_days = std::floor(before / seconds_per_day);
  const sys_days day{days(*clock.first_day + static_cast<int>(whole_days))};
  const month own = year_month_day(day).month();
  const bool is_autumn = own == March || own == April || (own >= September && own <= November);
  return is_autumn && weekday(day) == Sunday &&
         before - whole_days * seconds_per_day < 5 * seconds_per_hour;
}

/// A logger's clock is set back by little and seldom, and its rows stay in the order of events.
/// Anything else is rows out of order.
void mend_clock_put_back(LoadRecord& record, const RecordClock& clock, double usual,
                         TableAccount& account) {
  Rows& rows = record.rows;
  const auto times_back = static_cast<std::size_t>(
      std::ranges::count_if(rows, [](const RecordRow& row) { return row.duration < 0; }));
  constexpr std::size_t rows_for_each = 100;
  const bool is_seldom = times_back <= 1 + rows.size() / rows_for_each;
  for (std::size_t row = 0; row + 1 < rows.size(); ++row) {
    const double back = -rows[row].duration;
    if (back < 0) {
      continue;
    }
    const Location place{record.file, rows[row + 1].line};
    if (back == 0) { // Hourly rows show only one hour twice.
      if (usual == seconds_per_hour && may_end_summer_time(rows[row + 1], clock)) {
        rows[row].duration = usual;
        account.warn(place, "this hour comes twice, which is taken for the clock going back at the "
                            "end of summer time; times in UTC leave no doubt");
      }
      continue;
    }
    if (clock.kind == ClockKind::elapsed || back > seconds_per_hour || !is_seldom) {
      throw InputError(place, fmt::format("this time is {} before that of line {}; put the rows in "
                                          "order{}",
                                          format_time(back), rows[row].line,
                                          clock.kind == ClockKind::clock
                                              ? ", or add a column of dates if it is the next day"
                                              : ""));
    }
    const double after_an_hour = seconds_per_hour - back;
    const bool is_summer_time = may_end_summer_time(rows[row + 1], clock) && after_an_hour > 0 &&
                                after_an_hour <= usual_intervals_in_a_gap * usual;
    rows[row].duration = is_summer_time ? after_an_hour : usual;
    account.warn(
        place, fmt::format("the clock goes back by {} here. The rows keep their order, and line "
                           "{} holds for {}, {}; times in UTC, in order, leave no doubt",
                           format_time(back), rows[row].line, format_time(rows[row].duration),
                           is_summer_time ? "as at the end of summer time" : "the usual interval"));
  }
}

bool same_readings(const RecordRow& one, const RecordRow& other) {
  return one.factor == other.factor && one.added == other.added &&
         (one.temperature == other.temperature || std::isnan(one.temperature));
}

/// Whether this row and the next have one time, and no other row has it.
bool is_first_of_two(const Rows& rows, std::size_t row) {
  return row + 1 < rows.size() && rows[row].duration == 0 &&
         (row == 0 || rows[row - 1].duration > 0) &&
         (row + 2 == rows.size() || rows[row + 1].duration > 0);
}

/// A plot's jump is two rows at one time, of which the first only ends the load before. A row may
/// also be written twice. Neither adds anything, unless there are more at that time. But in a
/// linear record the first of a jump is the corner at which a line ends, even a level one.
void drop_rows_that_add_nothing(LoadRecord& record, TableAccount& account) {
  Rows& rows = record.rows;
  Rows kept;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (is_first_of_two(rows, row) &&
        (same_readings(rows[row], rows[row + 1]) ||
         (row > 0 && !record.is_linear() && same_readings(rows[row], rows[row - 1])))) {
      account.set_aside("the next row has the same time, and this adds nothing", rows[row].line);
    } else {
      kept.push_back(rows[row]);
    }
  }
  rows = std::move(kept);
}

/// Rows with one time lie within one tick of a clock, and share it. Elapsed times are exact, unless
/// most of a long record's rows repeat one; so there each is an instant. No peak is dropped.
/// A linear record's jumps stay, since a line reaches each side; at its very start none does.
void share_repeated_times(LoadRecord& record, const RecordClock& clock, double usual,
                          TableAccount& account) {
  Rows& rows = record.rows;
  std::vector<bool> is_jump(rows.size());
  std::size_t jumps = 0;
  std::size_t repeats = 0;
  std::size_t first_line = 0;
  for (std::size_t row = 0; row + 1 < rows.size(); ++row) {
    is_jump[row] = record.is_linear() && row > 0 && is_first_of_two(rows, row);
    if (is_jump[row]) {
      ++jumps;
    } else if (rows[row].duration == 0 && ++repeats == 1) {
      first_line = rows[row].line;
    }
  }
  if (jumps > 0) {
    account.note(fmt::format("two rows at one time are a jump, in {} place{}", format_count(jumps),
                             jumps == 1 ? "" : "s"));
  }
  if (repeats == 0) {
    return;
  }
  constexpr std::size_t long_record = 20;
  const bool is_coarse = clock.kind != ClockKind::elapsed ||
                         (rows.size() >= long_record && 2 * repeats + 2 >= rows.size());
  for (std::size_t first = 0, last = 0; first + 1 < rows.size(); first = ++last) {
    while (last + 1 < rows.size() && rows[last].duration == 0) {
      ++last;
    }
    if (is_jump[first]) {
      continue;
    }
    const bool ends_record = last + 1 == rows.size();
    const double interval = ends_record ? usual : rows[last].duration;
    const double window = is_coarse ? std::min(clock.tick, interval) : instant_share * interval;
    const double share =
        std::max(window / static_cast<double>(last - first + 1), limits::shortest_time);
    for (std::size_t row = first; row < last; ++row) {
      rows[row].duration = share;
      rows[last].duration -= ends_record ? 0 : share;
    }
  }
  account.warn({record.file, first_line},
               fmt::format("the next row has the same time{}. {}", more_places(repeats),
                           is_coarse
                               ? fmt::format("Such rows share the clock's tick of {} evenly; if it "
                                             "was put back instead, write the times in UTC",
                                             format_time(std::min(clock.tick, usual)))
                               : "This one holds for an instant; if it lasted, give its own time"));
}

void warn_of_gaps(const LoadRecord& record, double usual, TableAccount& account) {
  const Rows& rows = record.rows;
  const auto gaps = static_cast<std::size_t>(std::ranges::count_if(
      rows, [&](const RecordRow& row) { return row.duration > usual_intervals_in_a_gap * usual; }));
  if (gaps == 0 || rows.size() < 4) { // Two intervals do not show which is the usual one.
    return;
  }
  const RecordRow& longest = *std::ranges::max_element(rows, {}, &RecordRow::duration);
  std::string across = fmt::format("Its factor of {:.4g} holds throughout", longest.factor);
  if (record.is_linear()) {
    across = "The readings go linearly across it";
  } else if (!longest.added.empty()) {
    across = "Its factors hold throughout";
  }
  account.warn({record.file, longest.line},
               fmt::format("after this row is a gap of {}{}, where rows are usually {} apart. {}; "
                           "if the load was another, add a row",
                           format_time(longest.duration), more_places(gaps), format_time(usual),
                           across));
}

} // namespace

void put_in_order(LoadRecord& record, const RecordClock& clock, TableAccount& account) {
  Rows& rows = record.rows;
  const bool wraps = wraps_at_midnight(rows, clock);
  std::size_t forwards = 0;
  std::size_t backwards = 0;
  std::size_t midnights = 0; // Falls so long that they may as well be a step forwards.
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const double step = rows[row].time - rows[row - 1].time;
    if (wraps && step <= -half_a_day) {
      ++midnights;
    } else if (step < 0) {
      ++backwards;
    } else if (step > 0 && !(wraps && step > half_a_day)) {
      ++forwards;
    }
  }
  if (backwards > forwards + midnights) {
    std::ranges::reverse(rows);
    account.note("the newest row is first");
  }
  if (wraps) {
    count_past_midnight(record, account);
  }
}

void find_durations(LoadRecord& record, const RecordClock& clock, TableAccount& account) {
  Rows& rows = record.rows;
  for (std::size_t row = 0; row + 1 < rows.size(); ++row) {
    rows[row].duration = rows[row + 1].time - rows[row].time;
  }
  const double usual = usual_interval(rows);
  if (usual == 0) {
    throw InputError({record.file, rows.back().line},
                     "no time passes in this record; give its rows their times, in order");
  }
  mend_clock_put_back(record, clock, usual, account);
  drop_rows_that_add_nothing(record, account);
  share_repeated_times(record, clock, usual, account);
  warn_of_gaps(record, usual, account);
}

} // namespace fissura
