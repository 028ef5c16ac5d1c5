#pragma once

#include <span>
#include <vector>

#include "fissura/model/solution.hpp"
#include "fissura/plan/tally.hpp"

// The curves that figures and histograms show, from counts and solutions.

namespace fissura {

/// From the tips at one time, the share that are at or beyond each edge.
std::vector<double> reach_shares(std::span<const std::uint64_t> tips);

/// How far the sampled reach is from the nearest value that `exact` allows, in standard errors. It
/// is NaN where fewer than ten counts are expected.
std::vector<double> reach_residuals(std::span<const std::uint64_t> tips, const Reach& exact);

/// The share of the realisations that a histogram holds past, or up to, each of its bins.
std::vector<double> shares_after(const Counts& histogram, double realisations);
std::vector<double> shares_up_to(const Counts& histogram, double realisations);

/// Tips from one edge up to another.
struct LengthBar {
  std::size_t from, to;
  double share;
};

/// Bars of `span` edges each, from edge `first` up to edge `end`, which may be past the last.
std::vector<LengthBar> length_bars(std::span<const double> reach, std::size_t first,
                                   std::size_t end, std::size_t span);
/// At most eleven, over the lengths that hold all but a thousandth of the tips.
std::vector<LengthBar> usual_lengths(std::span<const std::uint64_t> tips);

/// μ(t), with the solution's factor on time.
std::vector<double> effective_thresholds(const Solution& solution,
                                         const std::vector<double>& times);

} // namespace fissura
