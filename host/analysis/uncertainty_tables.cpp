#include <algorithm>
#include <cmath>

#include "design_statistics.hpp"
#include "fissura/base/errors.hpp"
#include "fissura/base/parallel.hpp"
#include "uncertainty_study.hpp"

// Rows are ranked by a linear model of ln P. It only steers the draws, so its errors cause no bias.

namespace fissura {
namespace {

/// A column of a table, as its logarithm if it is positive throughout.
struct DrawnColumn {
  bool positive = true;
  double least = HUGE_VAL, most = -HUGE_VAL;
  double slope = 0; ///< Of ln P.

  [[nodiscard]] double straight(double value) const { return positive ? std::log(value) : value; }
  /// A small step towards the middle of the column.
  [[nodiscard]] double nudged(double value) const {
    constexpr double share_of_range = 0.02;
    const double from = straight(least);
    const double to = straight(most);
    const double there = straight(value) + std::copysign(share_of_range * (to - from),
                                                         from + to - 2 * straight(value));
    return positive ? std::exp(there) : there;
  }
};

std::vector<DrawnColumn> drawn_columns(const UncertainInput& input) {
  std::vector<DrawnColumn> columns(input.keys.size());
  for (std::size_t row = 0; row < input.rows; ++row) {
    const std::vector<double> values = row_of_draws(input, row);
    for (std::size_t key = 0; key < columns.size(); ++key) {
      DrawnColumn& column = columns[key];
      column = {column.positive && values[key] > 0, std::min(column.least, values[key]),
                std::max(column.most, values[key])};
    }
  }
  return columns;
}

/// The draw whose failure probability is nearest to one that is neither lost nor saturated.
const SolvedDraw& telling_draw(const std::vector<SolvedDraw>& draws) {
  constexpr double telling = 0.01;
  return *std::ranges::min_element(draws, {}, [](const SolvedDraw& draw) {
    return std::abs(std::log(middle_of(draw.failures.back()) / telling));
  });
}

void order_table(Study& study, std::size_t input, const InputValues& base) {
  std::vector<DrawnColumn> columns = drawn_columns(study.problem.inputs[input]);
  const double failure = middle_of(study.close_failure(base));
  parallel_for(columns.size(), [&](std::size_t key) {
    DrawnColumn& column = columns[key];
    InputValues values = base;
    values[input][key] = column.nudged(base[input][key]);
    try {
      const double slope =
          std::log(middle_of(study.close_failure(values)) / failure) /
          (column.straight(values[input][key]) - column.straight(base[input][key]));
      column.slope = std::isfinite(slope) ? slope : 0;
    } catch (const InputError&) {
      column.slope = 0; // This key cannot be changed alone.
    }
  });
  study.scores.order_rows(input, [&](const std::vector<double>& row) {
    double rank = 0;
    for (std::size_t key = 0; key < row.size(); ++key) {
      rank += columns[key].slope * columns[key].straight(row[key]);
    }
    return rank;
  });
}

} // namespace

void order_tables(Study& study) {
  for (std::size_t input = 0; input < study.problem.inputs.size(); ++input) {
    if (study.problem.inputs[input].rows > 0) {
      order_table(study, input, telling_draw(study.plain).values);
    }
  }
}

} // namespace fissura
