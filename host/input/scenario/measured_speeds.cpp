#include "measured_speeds.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace fissura {
namespace {

/// Neighbouring rows that share one mean of ln(speed).
struct SpeedPool {
  double rows, ratio, log_speed;
  std::size_t line;
};

/// The rising curve nearest to the rows, by least squares in ln(speed): whenever a pool is not
/// faster than the one before, the two are joined (Ayer et al.).
std::vector<SpeedPool> pool_adjacent_violators(const std::vector<SpeedPool>& rows) {
  std::vector<SpeedPool> pools;
  for (std::size_t row = 0; row < rows.size();) {
    const auto join = [](SpeedPool& pool, const SpeedPool& more) {
      pool.rows += more.rows;
      pool.ratio = std::lerp(pool.ratio, more.ratio, more.rows / pool.rows);
      pool.log_speed = std::lerp(pool.log_speed, more.log_speed, more.rows / pool.rows);
    };
    SpeedPool pool = rows[row];
    for (++row; row < rows.size() && rows[row].ratio == rows[row - 1].ratio; ++row) {
      join(pool, rows[row]);
    }
    for (; !pools.empty() && pools.back().log_speed > pool.log_speed; pools.pop_back()) {
      join(pool, pools.back());
    }
    pools.push_back(pool);
  }
  return pools;
}

/// Of ln(speed) against ln(K/Kc), by least squares.
double overall_exponent(const std::vector<SpeedPool>& rows) {
  double mean = 0;
  for (const SpeedPool& row : rows) {
    mean += std::log(row.ratio) / static_cast<double>(rows.size());
  }
  double products = 0;
  double squares = 0;
  for (const SpeedPool& row : rows) {
    products += (std::log(row.ratio) - mean) * row.log_speed;
    squares += std::pow(std::log(row.ratio) - mean, 2);
  }
  return products / squares;
}

} // namespace

bool speeds_scatter(const Columns& columns) {
  const std::vector<double>& ratios = columns.values[0];
  const std::vector<double>& speeds = columns.values[1];
  for (std::size_t row = 1; row < ratios.size(); ++row) {
    if (speeds[row] < speeds[row - 1] ||
        (ratios[row] == ratios[row - 1] && speeds[row] != speeds[row - 1])) {
      return true;
    }
  }
  return false;
}

void smooth_measured_speeds(Columns& columns, ReadingLog& log) {
  Columns curve{{{}, {}}, {}, columns.file};
  const auto add = [&](double ratio, double speed, std::size_t line) {
    curve.values[0].push_back(ratio);
    curve.values[1].push_back(speed);
    curve.lines.push_back(line);
  };
  std::vector<SpeedPool> rows;
  for (std::size_t row = 0; row < columns.lines.size(); ++row) {
    const double ratio = columns.values[0][row];
    if (columns.values[1][row] > 0 && ratio > 0) {
      rows.push_back({1, ratio, std::log(columns.values[1][row]), columns.lines[row]});
    } else if (rows.empty() && columns.values[1][row] == 0) {
      add(ratio, 0, columns.lines[row]);
    } else {
      throw InputError(columns.where(row),
                       "the crack stands still here but moves at a lower K, or moves at no K; give "
                       "the least speed that could be seen, or remove the row");
    }
  }
  std::vector<SpeedPool> pools = pool_adjacent_violators(rows);
  const double exponent = overall_exponent(rows);
  if (pools.size() < 2 || !(exponent > 0)) {
    throw InputError({columns.file},
                     "on the whole the speed falls, or stays, as K/Kc rises; check the columns");
  }
  if (speeds_scatter(columns)) {
    log.warn(
        fmt::format("{}: the speeds scatter, so the nearest curve that never falls is used, of {} "
                    "points for {} rows; `fissura fit growth` gives a smooth law with intervals",
                    columns.file, pools.size(), rows.size()));
  }

  const auto continued = [&](SpeedPool from, double ratio) {
    from.log_speed += exponent * std::log(ratio / from.ratio);
    from.ratio = ratio;
    return from;
  };
  if (pools.front().ratio > rows.front().ratio) {
    pools.insert(pools.begin(), continued(pools.front(), rows.front().ratio));
  }
  if (rows.back().ratio < 1 - 1e-9) {
    log.warn(fmt::format(
        "{}: the speeds end at K/Kc = {:.3g}; from there to 1 they are taken to rise as K to the "
        "power {:.3g}, as the table does on the whole. Add a row at K/Kc = 1 to say otherwise",
        columns.file, rows.back().ratio, exponent));
  }
  if (pools.back().ratio < 1 - 1e-9) {
    pools.push_back(continued(pools.back(), 1));
  }
  if (curve.lines.empty()) {
    log.warn(fmt::format("{}: no growth is assumed below the lowest K/Kc measured, {:.3g}; if "
                         "there is some, lives are too long",
                         columns.file, rows.front().ratio));
  }
  for (const SpeedPool& pool : pools) {
    add(pool.ratio, std::exp(pool.log_speed), pool.line);
  }
  columns = curve;
}

} // namespace fissura
