#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "fissura/fit/weibull_fit.hpp"
#include "pooled_size_curve.hpp"

namespace fissura {

/// What is known of ln(strength) for `count` specimens: it is above `low` and at most `high`. The
/// two are equal for a measured strength. `high` is infinite for a survivor, and `low` for a
/// specimen that was found broken at the first look.
struct Bracket {
  double low = 0, high = 0;
  double count = 1;

  [[nodiscard]] bool is_exact() const { return low == high; }
  [[nodiscard]] bool broke() const { return high < HUGE_VAL; }
  [[nodiscard]] bool has_low() const { return low > -HUGE_VAL; }
  /// The highest value that the specimen was seen at.
  [[nodiscard]] double last_seen() const { return broke() ? high : low; }
};

/// Specimens of one size.
struct BracketSeries {
  std::vector<Bracket> brackets;
  SizeCurve size{};
};
using WeibullSample = std::span<const BracketSeries>;

/// Equal ones are joined, and they are in the order of `last_seen`.
std::vector<Bracket> joined_brackets(std::vector<Bracket> brackets);
std::vector<Bracket> brackets_of(const std::vector<Measurement>& measurements);

double failures_in(std::span<const Bracket> brackets);
double failures_in(WeibullSample sample);

inline constexpr int least_weibull_failures = 3;

/// Whether there are enough failures for a modulus, and no one strength would explain them all.
bool shows_scatter(std::span<const Bracket> brackets);

} // namespace fissura
