#include "beremin_scatter.hpp"

#include <algorithm>
#include <cmath>

#include <Eigen/Cholesky>

#include "fissura/base/parallel.hpp"
#include "fissura/base/random_stream.hpp"
#include "fissura/fit/beremin_fit.hpp"
#include "percentile_interval.hpp"
#include "plotted_failures.hpp"

namespace fissura {
namespace {

constexpr std::size_t simulated_calibrations = 2000;
constexpr Eigen::Index least_spare_tests = 4;

Eigen::Index as_index(std::size_t number) { return static_cast<Eigen::Index>(number); }

/// The derivatives of the probabilities: in m ln(scale) for each temperature, then in the others.
Eigen::MatrixXd probability_slopes(const std::vector<RankedSeries>& all, std::size_t temperatures) {
  std::size_t tests = 0;
  for (const RankedSeries& series : all) {
    tests += series.tests;
  }
  Eigen::MatrixXd slopes =
      Eigen::MatrixXd::Zero(as_index(tests), as_index(temperatures + all[0].slopes.size()));
  Eigen::Index row = 0;
  for (const RankedSeries& series : all) {
    for (std::size_t test = 0; test < series.tests; ++test, ++row) {
      const double survival =
          1 - median_rank_probability(static_cast<double>(test + 1), series.tests);
      const double density = -survival * std::log(survival);
      slopes(row, as_index(series.temperature)) = -density;
      for (std::size_t other = 0; other < series.slopes.size(); ++other) {
        slopes(row, as_index(temperatures + other)) = density * series.slopes[other][test];
      }
    }
  }
  return slopes;
}

/// The probabilities of the ranks, less those of simulated tests.
Eigen::VectorXd simulated_rank_gaps(const std::vector<RankedSeries>& all, Eigen::Index tests,
                                    RandomStream& random) {
  Eigen::VectorXd gaps(tests);
  Eigen::Index row = 0;
  for (const RankedSeries& series : all) {
    double survival = 1;
    for (std::size_t test = 0; test < series.tests; ++test, ++row) {
      survival *= std::pow(random.uniform(), 1 / static_cast<double>(series.tests - test));
      gaps[row] =
          median_rank_probability(static_cast<double>(test + 1), series.tests) - (1 - survival);
    }
  }
  return gaps;
}

} // namespace

CalibrationScatter calibration_scatter(const std::vector<RankedSeries>& series,
                                       std::size_t temperatures, double error, std::uint64_t seed) {
  const Eigen::MatrixXd slopes = probability_slopes(series, temperatures);
  Eigen::MatrixXd normal = slopes.transpose().lazyProduct(slopes);
  constexpr double ridge = 1e-10; // For parameters that the tests cannot tell apart.
  normal.diagonal() *= 1 + ridge;
  const Eigen::LDLT<Eigen::MatrixXd> solver(normal);

  std::vector<double> errors(simulated_calibrations);
  std::vector<double> firsts(simulated_calibrations);
  std::vector<std::vector<double>> scales(temperatures, errors);
  parallel_for("simulating", simulated_calibrations, [&](std::size_t trial) {
    RandomStream random(seed, Purpose::weibull_pivots, trial);
    const Eigen::VectorXd gaps = simulated_rank_gaps(series, slopes.rows(), random);
    const Eigen::VectorXd pull = slopes.transpose().lazyProduct(gaps);
    const Eigen::VectorXd shift = solver.solve(pull);
    errors[trial] = (gaps - slopes.lazyProduct(shift)).norm();
    firsts[trial] = series[0].slopes.empty() ? 0 : shift[as_index(temperatures)];
    for (std::size_t group = 0; group < temperatures; ++group) {
      scales[group][trial] = pull[as_index(group)] / normal(as_index(group), as_index(group));
    }
  });

  CalibrationScatter scatter{.first_error = percentile_interval(firsts, calibration_confidence)};
  for (const std::vector<double>& draws : scales) {
    scatter.scale_errors.push_back(percentile_interval(draws, calibration_confidence));
  }
  if (slopes.rows() >= slopes.cols() + least_spare_tests) {
    const auto as_large = std::ranges::count_if(errors, [&](double own) { return own >= error; });
    scatter.p_value = static_cast<double>(as_large + 1) / (simulated_calibrations + 1);
  }
  return scatter;
}

} // namespace fissura
