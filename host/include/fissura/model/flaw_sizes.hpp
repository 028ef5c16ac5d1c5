#pragma once

#include <span>
#include <string_view>
#include <variant>
#include <vector>

namespace fissura {

// Laws of the length at which a crack starts, in metres.

/// Flaws that are smaller than `min` are taken to be that large.
struct LognormalSizes {
  static constexpr std::string_view name = "lognormal";
  double median, sigma, min;
};
/// `1 - exp(-((a - min)/scale)^modulus)`.
struct WeibullSizes {
  static constexpr std::string_view name = "weibull";
  double modulus, scale, min;
};
/// `1 - (min/a)^exponent`.
struct ParetoSizes {
  static constexpr std::string_view name = "pareto";
  double exponent, min;
};
struct UniformSizes {
  static constexpr std::string_view name = "uniform";
  double min, max;
};
/// Each of the values, which are in rising order, is equally likely.
struct SampledSizes {
  static constexpr std::string_view name = "samples";
  std::vector<double> values;
};
/// Linear between points, from probability 0 to 1. A repeated value is an atom.
struct TabulatedSizes {
  static constexpr std::string_view name = "cdf";
  std::vector<double> values, probabilities;
};

using FlawSizes = std::variant<LognormalSizes, WeibullSizes, ParetoSizes, UniformSizes,
                               SampledSizes, TabulatedSizes>;

/// As scenario files spell it.
std::string_view name_of(const FlawSizes& sizes);
/// One of each distribution, with parameters of 0, for a reader to visit and fill in.
std::vector<FlawSizes> blank_flaw_sizes();

double smallest_size(const FlawSizes& sizes);

/// For each of some rising edges, the chance that it is the first at or beyond the flaw's size. The
/// last also takes all larger flaws. Each keeps its relative precision, however far into a tail.
std::vector<double> start_chances(const FlawSizes& sizes, std::span<const double> edges);

} // namespace fissura
