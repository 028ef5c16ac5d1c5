#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "fissura/fit/toughness_fit.hpp"

// From the tip of a crack to the length that is written down: noise, then rounding.

namespace fissura {

/// Sorts the lengths of a case by their nearest grain edge, allowing for how they were rounded.
class LengthGrid {
public:
  explicit LengthGrid(const IndentationCase& problem);

  /// The largest step of which the differences of all lengths are multiples.
  [[nodiscard]] double step() const { return step_; }
  [[nodiscard]] std::size_t nearest_edge(double length) const;
  /// The reading, before it is rounded, from which on the nearest edge is this one or a later one.
  [[nodiscard]] double border_before(std::size_t edge) const;

private:
  double start_, grain_size_;
  double origin_, step_ = 0;
};

/// The lengths of one load, counted in cells. The first and the last cell are open-ended and empty.
struct LengthCells {
  std::vector<double> borders;       ///< Between the cells.
  std::vector<double> counts;        ///< By cell.
  std::vector<std::size_t> of_crack; ///< The cell of each.
};

/// A cell is one grain wide, or several where grains are far finer than the scatter. Empty cells
/// that adjoin are joined.
LengthCells count_in_cells(const LengthGrid& grid, const IndentSeries& series);

/// A crack of length x is read as `x exp(noise z)`, z being standard normal and its own.
class LengthReading {
public:
  LengthReading(std::span<const double> lengths, std::span<const double> borders);

  /// The chance of a reading in each cell, from that of each true length. Calls with the same
  /// noise as the last cost less.
  std::vector<double> cell_chances(std::span<const double> length_chances, double noise);

private:
  /// The chances of the cells that one true length can be read in.
  struct Spread {
    double noise = -1;
    std::size_t first_cell = 0;
    std::vector<double> chances;
  };

  const Spread& spread_of(std::size_t length, double noise);

  std::vector<double> log_lengths_, log_borders_;
  std::vector<Spread> spreads_;
};

} // namespace fissura
