#include "swarm_history.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "fissura/base/parallel.hpp"
#include "fissura/base/statistics.hpp"
#include "fissura/physics/swarm/advance.hpp"
#include "pieces.hpp"

namespace fissura::swarm {
namespace {

/// So few levels are quicker to sum than a curve is to fit.
constexpr std::size_t few_levels = 4;

Loads as_loads(const PerLoad& values) { return {{values[0], values[1], values[2], values[3]}}; }

/// Both are in the order of their rows, and so is the result.
std::vector<Level> joined(const std::vector<Level>& first, const std::vector<Level>& second) {
  std::vector<Level> all;
  std::ranges::merge(first, second, std::back_inserter(all), {}, &Level::row, &Level::row);
  std::vector<Level> distinct;
  for (const Level& level : all) {
    if (!distinct.empty() && distinct.back().row == level.row) {
      distinct.back().time += level.time;
    } else {
      distinct.push_back(level);
    }
  }
  return distinct;
}

Span span_over(const std::vector<Row>& rows, const std::vector<Level>& levels) {
  Span span{rows[levels[0].row].from, rows[levels[0].row].from};
  double time = 1 / boundless;
  for (const Level& level : levels) {
    const Row& row = rows[level.row];
    for (int load = 0; load < most_loads; ++load) {
      span.low.of[load] = std::min({span.low.of[load], row.from.of[load], row.to.of[load]});
      span.high.of[load] = std::max({span.high.of[load], row.from.of[load], row.to.of[load]});
    }
    time += level.time;
  }
  span.log_time = std::log(time);
  return span;
}

double ratio_of_drive(const GrowthTables& growth, double own_drive) {
  switch (growth.law) {
  case SpeedLaw::evans_wiederhorn:
    return growth.threshold + (1 - growth.threshold) / (1 + std::exp(-own_drive));
  case SpeedLaw::power:
    return std::exp(own_drive);
  case SpeedLaw::table:
    break;
  }
  return own_drive;
}

/// The drives at which a span that lasts so long moves a tip, and K/Kc has the digits to say how
/// far.
Interval drives_that_matter(const GrowthTables& growth, double log_time) {
  constexpr double log_fastest = 500;
  constexpr double widest_odds = 16;
  const double slowest = (log_negligible - log_time - growth.log_velocity) / growth.exponent;
  switch (growth.law) {
  case SpeedLaw::evans_wiederhorn:
    return {std::max(slowest, -widest_odds),
            std::min((log_fastest - growth.log_velocity) / growth.exponent, widest_odds)};
  case SpeedLaw::power:
    return {std::max(slowest, std::log(growth.threshold)), 0};
  case SpeedLaw::table:
    break;
  }
  return {growth.threshold, 1};
}

/// The values of K/Kc at which the speed jumps or turns, if there are few.
std::vector<double> corners_of(const GrowthTables& growth) {
  constexpr std::int32_t few_rows = 16;
  std::vector<double> corners{growth.threshold};
  for (std::int32_t row = 0; row < growth.log_speeds.size && growth.log_speeds.size <= few_rows;
       ++row) {
    corners.push_back(growth.log_speeds[row].start);
  }
  return corners;
}

} // namespace

SwarmHistory::SwarmHistory(const LoadHistory& history, const Crack& crack,
                           const GrowthTables& growth)
    : growth_(growth), has_one_load_(crack.loads.empty()) {
  add_rows(history, crack);
  spans_.resize(rows_.size());
  const std::vector<Level> by_row = level_of_each_row();
  for (const RowBlock& block : blocks_) {
    add_spans(block, by_row);
  }
}

HistoryTables SwarmHistory::tables() const {
  return {view_of(rows_), view_of(blocks_), view_of(spans_), view_of(levels_),
          view_of(log_distances_)};
}

// A proof test is a block of its own, so that no span blurs its end. So is the endless last step.
void SwarmHistory::add_rows(const LoadHistory& history, const Crack& crack) {
  const std::vector<ServiceStep>& steps = history.steps();
  for (const LoadHistory::Block& block : history.blocks()) {
    for (std::size_t step = block.first; block.holds(step); ++step) {
      const ServiceStep& own = steps[step];
      const auto row = static_cast<std::int32_t>(step);
      if (step == block.first || own.proof || steps[step - 1].proof || step + 1 == steps.size()) {
        blocks_.push_back({row, row, static_cast<std::int32_t>(block.repeats), block.period});
      }
      ++blocks_.back().end;
      const StepFactors factors = factors_on(crack, own);
      rows_.push_back({as_loads(factors.from), as_loads(factors.to), history.starts()[step],
                       own.duration, own.pace, static_cast<std::int32_t>(blocks_.size() - 1),
                       !factors.is_level()});
    }
  }
}

/// Each names the first row that has its factors.
std::vector<Level> SwarmHistory::level_of_each_row() const {
  using Factors = std::array<double, std::size_t{2} * most_loads>;
  std::map<Factors, std::int32_t> first_with;
  std::vector<Level> levels;
  for (const Row& row : rows_) {
    Factors factors{};
    std::ranges::copy(row.to.of, std::ranges::copy(row.from.of, factors.begin()).out);
    const auto found = first_with.try_emplace(factors, static_cast<std::int32_t>(levels.size()));
    levels.push_back({found.first->second, row.duration * row.pace});
  }
  return levels;
}

// From the shortest spans up, so that each curve is fitted to those of its halves.
void SwarmHistory::add_spans(const RowBlock& block, const std::vector<Level>& by_row) {
  constexpr std::int32_t most_shortest_curves = 4096;
  std::vector<std::vector<Level>> halves;
  for (std::int32_t row = block.first; row < block.end; ++row) {
    halves.push_back({by_row[row]});
  }
  for (std::int32_t rows = 2; halves.size() > 1; rows *= 2) {
    const auto first_of = [&](std::size_t index) {
      return block.first + static_cast<std::int32_t>(index) * rows;
    };
    std::vector<std::vector<Level>> wholes(halves.size() / 2);
    std::vector<std::vector<Piece>> curves(wholes.size());
    const bool has_curves =
        has_one_load_ && rows * std::int64_t{most_shortest_curves} >= std::ssize(rows_);
    parallel_for(wholes.size(), [&](std::size_t index) {
      wholes[index] = joined(halves[2 * index], halves[2 * index + 1]);
      spans_[span_index(first_of(index), rows)] = span_over(rows_, wholes[index]);
      if (has_curves && wholes[index].size() > few_levels) {
        curves[index] = fit_span(first_of(index), rows, wholes[index]);
      }
    });
    for (std::size_t index = 0; index < wholes.size(); ++index) {
      Span& span = spans_[span_index(first_of(index), rows)];
      span.first_piece = static_cast<std::int32_t>(log_distances_.size());
      span.pieces = static_cast<std::int32_t>(curves[index].size());
      log_distances_.insert(log_distances_.end(), curves[index].begin(), curves[index].end());
      if (wholes[index].size() <= few_levels || std::ssize(wholes[index]) <= rows / 2) {
        span.first_level = static_cast<std::int32_t>(levels_.size());
        span.levels = static_cast<std::int32_t>(wholes[index].size());
        levels_.insert(levels_.end(), wholes[index].begin(), wholes[index].end());
      }
    }
    halves = std::move(wholes);
  }
}

double SwarmHistory::distance_in(std::int32_t first, std::int32_t rows, const Loads& ratios) const {
  if (rows == 1) {
    const Row& row = rows_[first];
    return row_distance(growth_, row, ratios, row.duration * row.pace);
  }
  std::int64_t work = 0;
  const double whole =
      span_distance(growth_, tables(), spans_[span_index(first, rows)], ratios, work);
  return whole >= 0 ? whole
                    : distance_in(first, rows / 2, ratios) +
                          distance_in(first + rows / 2, rows / 2, ratios);
}

std::vector<Piece> SwarmHistory::fit_span(std::int32_t first, std::int32_t rows,
                                          const std::vector<Level>& levels) const {
  constexpr double tolerance = 2e-5;
  // Smooths over the halves that are dropped as negligible.
  const double floor = std::exp(log_negligible) / (tolerance * tolerance);
  const Span& span = spans_[span_index(first, rows)];
  const double highest = span.high.of[0];
  const Interval drives = drives_that_matter(growth_, span.log_time);
  if (highest <= 0 || drives.low >= drives.high) {
    return {};
  }
  constexpr double past_a_tie = 1e-13; // A row that is just at the threshold does not count.
  std::vector<double> breaks;
  for (const double corner : corners_of(growth_)) {
    for (const Level& level : levels) {
      const Row& row = rows_[level.row];
      const double factor = std::max(row.from.of[0], row.to.of[0]);
      if (factor > corner * highest && corner > 0) {
        breaks.push_back(drive(growth_, corner * highest / factor) + past_a_tie);
      }
    }
  }
  std::ranges::sort(breaks);
  const auto log_distance = [&](double top) {
    const Loads ratios{{ratio_of_drive(growth_, top) / highest}};
    return std::log(floor + distance_in(first, rows / 2, ratios) +
                    distance_in(first + rows / 2, rows / 2, ratios));
  };
  return fit_pieces(log_distance, drives.low, drives.high, tolerance, breaks);
}

} // namespace fissura::swarm
