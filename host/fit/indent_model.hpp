#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "fissura/base/bounds.hpp"
#include "fissura/fit/toughness_fit.hpp"
#include "gauss_newton.hpp"
#include "measured_lengths.hpp"

namespace fissura {

/// One crack, which may grow as far as `end`.
Scenario indent_scenario(const IndentationCase& problem, const IndentationLaw& law, double load,
                         double end);

/// The lengths at one load. The exact solution is too slow for the inside of a search. So a crack
/// is taken to stop at the first grain above some toughness, which is at first the most that is
/// crossed within the hold, and is corrected between searches for the time spent on earlier grains.
class IndentLoad {
public:
  IndentLoad(const IndentationCase& problem, const IndentSeries& series, const LengthGrid& grid,
             double constant);

  /// By cell.
  std::vector<double> chances(const IndentationLaw& law);
  /// Makes `chances` exact for this law.
  void correct(const IndentationCase& problem, const IndentationLaw& law);
  /// The toughness that stops the median crack.
  [[nodiscard]] double typical_toughness() const { return typical_toughness_; }

  double load;
  LengthCells cells;

private:
  std::vector<double> edges_;
  std::vector<double> k_, crossable_; ///< By grain.
  double typical_toughness_ = 0;
  LengthReading reading_;
};

/// A way in which the lengths might depart from the model. With its parameters at 0 they do not.
struct Departure {
  ParameterLimits limits;
  std::vector<double> start;
  /// Changes the chances of the cells at one of the loads.
  std::function<void(std::size_t load, std::span<const double> parameters,
                     std::vector<double>& chances)>
      apply;
};

/// The lengths of a case at all its loads, and the search for the law that gives them. Even its
/// searches change it, so each thread needs a copy.
class IndentModel {
public:
  /// The parameters of a law are followed by those of a departure.
  static constexpr std::size_t law_parameters = 5;

  /// The shape is 1 over the root of beta, which runs from 1,000 to 0.2.
  static constexpr Bounds shapes{0.0316227766016838, 2.23606797749979};
  static double shape_of(const std::vector<double>& parameters);

  explicit IndentModel(const IndentationCase& problem);

  /// With the case's constant, or a usual one if it gives the mean toughness instead.
  [[nodiscard]] IndentationLaw law_of(const std::vector<double>& parameters) const;
  /// The best of the searches from little noise and from much, and from `known` if it is not empty.
  /// For the likelihood, the total is minus its logarithm.
  LeastDiscrepancy search_widely(FitMethod method, const std::vector<double>& known,
                                 const Departure& departure = {});
  /// A search from a fit to similar data.
  LeastDiscrepancy search_near(FitMethod method, std::vector<double> start,
                               const Departure& departure = {});
  Discrepancy discrepancy(FitMethod method, const std::vector<double>& parameters,
                          const Departure& departure = {});
  /// Makes the model exact at these parameters.
  void correct(const std::vector<double>& parameters);
  /// Fixes the noise, or with none lets the searches fit it, whatever the case says.
  void set_noise(std::optional<double> noise);
  void fix_shape(double shape);
  void keep_beta_above(double beta);
  /// Fixes the deviation over the mean.
  void fix_scatter(double scatter);
  [[nodiscard]] std::size_t free_parameters() const;

  std::vector<IndentLoad> loads;

private:
  LeastDiscrepancy search(FitMethod method, std::vector<double> start, const Departure& departure,
                          double tolerance);

  const IndentationCase& problem_;
  double constant_;
  double typical_toughness_ = 0;
  double unseen_noise_ = 0; ///< So little that it moves no length to another edge.
  std::optional<double> noise_;
  ParameterLimits limits_;
};

} // namespace fissura
