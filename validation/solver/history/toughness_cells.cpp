#include "toughness_cells.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {
namespace {

/// At level 1: most of a deviation. The limits are chosen: the first keeps down the cost of a
/// narrow law, and the second the error of a wide one.
double cell_width_for(const ToughnessLaw& law) {
  constexpr double one_deviation_out = 0.16; // The tail of a normal law there.
  constexpr double share_of_deviation = 0.6;
  constexpr double narrowest = 2e-3;
  constexpr double widest = 0.1;
  const double deviation = std::log(law.quantile(Tails::from_above(one_deviation_out)) /
                                    law.quantile(Tails::from_below(one_deviation_out))) /
                           2;
  return std::clamp(share_of_deviation * deviation, narrowest, widest);
}

/// Adds limits that close in on a toughness from below. Their distances from it, in the logarithm,
/// start at `widest` and fall by `ratio` each time.
void close_in_on(double toughness, double widest, double ratio, std::vector<double>& limits) {
  constexpr double finest_share = 1e-3;
  const auto count = static_cast<int>(-std::log(finest_share) / std::log(ratio));
  for (int step = 0; step <= count; ++step) {
    limits.push_back(toughness * std::exp(-widest / std::pow(ratio, step)));
  }
  limits.push_back(toughness);
}

/// Adds limits that draw apart below a toughness, down to `least`. Few grains are so weak, but a
/// rare failure may need them. The numbers are chosen, and are in widths at level 1.
void draw_apart_below(double toughness, double least, double width, int level,
                      std::vector<double>& limits) {
  constexpr double widths_per_e_fold = 5;
  constexpr double furthest = 80;
  double distance = 0;
  for (int step = 1; distance < furthest && toughness * std::exp(-width * distance) > least;
       ++step) {
    distance = widths_per_e_fold * std::expm1(step / widths_per_e_fold / level);
    limits.push_back(std::max(toughness * std::exp(-width * distance), least));
  }
}

} // namespace

ToughnessCells::ToughnessCells(const ToughnessLaw& law, const ToughnessTable& table)
    : table_(table), width_(cell_width_for(law)) {
  constexpr double few_grains = 1e-3;
  constexpr std::size_t most_corners = 512;
  weak_ = law.quantile(Tails::from_below(few_grains));
  corners_ = law.landmarks();
  highest_ = corners_.back();
  if (corners_.size() > most_corners) {
    corners_.clear();
    return;
  }
  for (const ToughnessAtom& atom : law.atoms()) {
    constexpr double just_below = 1 - 1e-14;
    corners_.push_back(just_below * atom.value);
  }
  std::ranges::sort(corners_);
}

// The mean of a cell follows from the integral over it of the probability so far, which Simpson's
// rule gives between the corners of the law.
void ToughnessCells::weigh(std::span<const double> limits, double share,
                           std::span<CellWeight> weights) const {
  Tails low{0, 1};
  auto corner = corners_.begin();
  for (std::size_t cell = 0; cell < weights.size(); ++cell) {
    const Tails high = table_.tails(limits[cell + 1]);
    const double mass = chance_between(low, high);
    const double width = limits[cell + 1] - limits[cell];
    double integral = 0;
    double at_from = 0;
    for (double from = limits[cell]; from < limits[cell + 1] && mass > 0;) {
      corner = std::upper_bound(corner, corners_.end(), from);
      const bool is_last = corner == corners_.end() || *corner >= limits[cell + 1];
      const double to = is_last ? limits[cell + 1] : *corner;
      const double at_middle = chance_between(low, table_.tails((from + to) / 2));
      const double at_to = is_last ? mass : chance_between(low, table_.tails(to));
      integral += (to - from) * (at_from + 4 * at_middle + at_to) / 6;
      from = to;
      at_from = at_to;
    }
    weights[cell].mass += share * mass;
    weights[cell].slope += width > 0 ? share * 3 * (mass - 2 * integral / width) : 0;
    low = high;
  }
}

std::vector<double> ToughnessCells::limits(const Needs& needs, int level) const {
  // All are chosen. The first two are in widths at level 1.
  constexpr double span_below_toughest = 4;
  constexpr double most_widths = 300;
  constexpr double least_share_of_toughest = 1e-3;
  const double toughest = needs.landmarks.back();
  // Blending and interpolation may put the toughest grain a little out.
  const double top = toughest * std::exp(width(level));
  const double high = std::min(top, highest_ / needs.least_scale * std::exp(width_));
  const double weak =
      std::min(weak_ / needs.greatest_scale, high * std::exp(-span_below_toughest * width_));
  const double least = std::max(needs.lowest_k, least_share_of_toughest * high);
  const double low = std::min(std::max(weak, least), high * std::exp(-width_));
  const double span = std::log(high / low);
  const int count = level * static_cast<int>(std::min(std::ceil(span / width_), most_widths));
  std::vector<double> found(needs.landmarks.begin(), needs.landmarks.end());
  for (int cell = 0; cell <= count; ++cell) {
    found.push_back(low * std::exp(span * cell / count));
  }
  draw_apart_below(low, least, width_, level, found);
  // All that can be crossed may lie in a sliver below the toughest, at the foot of the law. Those
  // that survivors meet lie in a sliver below where growth stops.
  constexpr double ratio_at_toughest = 10;
  constexpr double ratio_at_arrest = 3;
  close_in_on(toughest, width(level), std::pow(ratio_at_toughest, 1.0 / level), found);
  if (needs.arrests_after_test > 0 && needs.arrests_after_test < top) {
    close_in_on(needs.arrests_after_test, width_, std::pow(ratio_at_arrest, 1.0 / level), found);
  }
  if (needs.least_scale == 1 && needs.greatest_scale == 1) {
    found.insert(found.end(), corners_.begin(), corners_.end());
  }
  constexpr double next_to_nothing = 1e-12; // It stands for a toughness of 0.
  std::erase_if(found, [&](double limit) { return limit <= next_to_nothing * low || limit > top; });
  found.insert(found.end(), {next_to_nothing * low, top});
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

} // namespace fissura
