#include "measured_lengths.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace fissura {
namespace {

/// In grains or steps. A length half way between two edges goes to the later, whatever its last
/// bit.
constexpr double half_way_slack = 1e-6;

/// Lengths below `least` count as that.
std::vector<double> logs_of_lengths(std::span<const double> lengths, double least) {
  std::vector<double> logs(lengths.size());
  std::ranges::transform(lengths, logs.begin(),
                         [&](double length) { return std::log(std::max(length, least)); });
  return logs;
}

} // namespace

LengthGrid::LengthGrid(const IndentationCase& problem)
    : start_(problem.start), grain_size_(problem.material.grain_size),
      origin_(problem.series[0].lengths[0]) {
  // A power of ten, so that decimal steps are whole multiples of it.
  const double finest = std::pow(10.0, std::floor(std::log10(grain_size_)) - 6);
  std::int64_t common = 0;
  for (const IndentSeries& series : problem.series) {
    for (const double length : series.lengths) {
      common = std::gcd(common, std::llround((length - origin_) / finest));
    }
  }
  step_ = static_cast<double>(common) * finest;
}

std::size_t LengthGrid::nearest_edge(double length) const {
  return static_cast<std::size_t>(std::lround((length - start_) / grain_size_ + half_way_slack));
}

double LengthGrid::border_before(std::size_t edge) const {
  const double half_way = start_ + (static_cast<double>(edge) - 0.5 - half_way_slack) * grain_size_;
  return origin_ + (std::ceil((half_way - origin_) / step_) - 0.5) * step_;
}

LengthCells count_in_cells(const LengthGrid& grid, const IndentSeries& series) {
  // Finer cells than these would add under 0.1 % to what the lengths tell.
  constexpr std::size_t cells_between_quartiles = 16;
  const std::vector<double>& lengths = series.lengths;
  const std::size_t between_quartiles = grid.nearest_edge(lengths[lengths.size() * 3 / 4]) -
                                        grid.nearest_edge(lengths[lengths.size() / 4]);
  const std::size_t width = std::max<std::size_t>(between_quartiles / cells_between_quartiles, 1);
  LengthCells cells{.counts = {0}};
  const auto open_cell_at = [&](std::size_t edge) {
    const double border = grid.border_before(edge);
    if (cells.borders.empty() || border > cells.borders.back()) {
      cells.borders.push_back(border);
      cells.counts.push_back(0);
    }
  };
  for (const double length : lengths) {
    const std::size_t first_edge = grid.nearest_edge(length) / width * width;
    open_cell_at(first_edge);
    open_cell_at(first_edge + width);
    cells.of_crack.push_back(cells.counts.size() - 2);
    ++cells.counts[cells.of_crack.back()];
  }
  return cells;
}

// A crack of no length still lies beyond a border at or below 0.
LengthReading::LengthReading(std::span<const double> lengths, std::span<const double> borders)
    : log_lengths_(logs_of_lengths(lengths, 1e-300)), log_borders_(logs_of_lengths(borders, 0)),
      spreads_(lengths.size()) {}

const LengthReading::Spread& LengthReading::spread_of(std::size_t length, double noise) {
  Spread& spread = spreads_[length];
  if (spread.noise == noise) {
    return spread;
  }
  // Even without noise, a length that lies on a border is shared between the two cells.
  constexpr double least_deviation = 1e-10;
  constexpr double farthest_score = 8;
  const double deviation = std::max(noise, least_deviation);
  const double centre = log_lengths_[length];
  auto border = std::ranges::lower_bound(log_borders_, centre - farthest_score * deviation);
  spread.noise = noise;
  spread.first_cell = static_cast<std::size_t>(border - log_borders_.begin());
  spread.chances.clear();
  Tails before = Tails::from_below(0);
  for (; border != log_borders_.end() && *border < centre + farthest_score * deviation; ++border) {
    const Tails tails = normal_tails((*border - centre) / deviation);
    spread.chances.push_back(chance_between(before, tails));
    before = tails;
  }
  spread.chances.push_back(before.above);
  return spread;
}

std::vector<double> LengthReading::cell_chances(std::span<const double> length_chances,
                                                double noise) {
  constexpr double negligible = 1e-18;
  std::vector<double> chances(log_borders_.size() + 1);
  for (std::size_t length = 0; length < length_chances.size(); ++length) {
    if (length_chances[length] > negligible) {
      const Spread& spread = spread_of(length, noise);
      for (std::size_t cell = 0; cell < spread.chances.size(); ++cell) {
        chances[spread.first_cell + cell] += length_chances[length] * spread.chances[cell];
      }
    }
  }
  return chances;
}

} // namespace fissura
