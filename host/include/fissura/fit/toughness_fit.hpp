#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/fit/fit_review.hpp"
#include "fissura/input/settings.hpp"
#include "fissura/model/scenario.hpp"

namespace fissura {

enum class FitMethod : std::uint8_t { likelihood, least_squares };

struct IndentSeries {
  double load = 0;
  std::vector<double> lengths; ///< In rising order.
};

/// Radial cracks measured after a hold. Each is taken for a tip at a grain edge, read with noise.
struct IndentationCase {
  Material material; ///< Its toughness is what is sought.
  std::vector<IndentSeries> series;
  double hold = 0;
  double start = 0;
  /// Lengths show only their ratio, so exactly one of these is given.
  std::optional<double> constant, mean_toughness;
  FitMethod method = FitMethod::likelihood;
  bool fit_min = false;
  std::size_t resamples = 200;
  std::uint64_t seed = 1;
  /// As in `IndentationLaw`. It is fitted unless it is given.
  std::optional<double> noise{};
};

IndentationCase read_indentation_case(const Settings& settings);

struct IndentationLaw {
  BetaToughness toughness{};
  double constant = 0;
  double noise = 0; ///< The standard deviation of ln(measured length / true length).

  [[nodiscard]] double mean() const;
  [[nodiscard]] double deviation() const;
};

struct ToughnessFit {
  IndentationCase problem;
  IndentationLaw best;
  std::vector<IndentationLaw> resampled; ///< Laws that the data also bear out, each as likely.
  bool shape_at_limit = false;           ///< The data do not bound `beta`, and so `max`.
  FitReview review{};

  /// The central 95 % of the resampled fits; NaN if there are none.
  [[nodiscard]] Interval interval(double (*quantity)(const IndentationLaw&)) const;
  /// One crack at that load, observed at the end of the hold and without noise.
  [[nodiscard]] Scenario scenario_at(double load, double end) const;
};

ToughnessFit fit_toughness(const IndentationCase& problem);

} // namespace fissura
