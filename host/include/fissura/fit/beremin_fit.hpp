#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/cleavage/cleavage.hpp"
#include "fissura/fit/fit_review.hpp"

namespace fissura {

/// Tests on one geometry at one temperature, with the field computed for it.
struct TestSeries {
  std::string name;
  double temperature = 0;
  std::vector<double> loads;                    ///< K_J at each step.
  std::vector<std::vector<CleavageSite>> sites; ///< By step.
  std::vector<double> toughness;                ///< In rising order.
};

/// Which tests are ranked together. Ranking a whole temperature at once hides which geometry a test
/// came from, and with it most of what the data says of the modulus.
enum class Ranking : std::uint8_t { series, temperature };

struct CalibrationCase {
  BereminLaw law; ///< A modulus or nucleation rate of 0 is to be found.
  std::vector<TestSeries> series;
  double lowest_modulus = 4, highest_modulus = 40;
  Ranking ranking = Ranking::series;
  std::uint64_t subsets = 1000000;
  std::uint64_t seed = 1;
};

CalibrationCase read_calibration_case(const Settings& settings);

struct ErrorSample {
  double modulus, nucleation_rate, error;
  std::vector<double> scales; ///< By temperature.
};

struct SeriesFit {
  std::string name;
  std::size_t temperature = 0; ///< Its place in `temperatures`.
  std::vector<double> weibull_stress;
  double error = 0;
  /// The share of random subsets, of its size and temperature, that fit at least as badly.
  double subset_p_value = 1;
};

inline constexpr double calibration_confidence = 0.9;

struct Calibration {
  bool identified = true; ///< If not, `best` and `series` mean nothing and are left empty.
  ErrorSample best{};
  std::vector<double> temperatures;
  std::vector<ErrorSample> surface;
  std::vector<SeriesFit> series;
  std::vector<std::string> warnings; ///< The same as those of `review`.
  /// At `calibration_confidence`. There are none for a given modulus.
  std::optional<Interval> modulus_bounds{};
  /// By temperature. There are no bounds at all if the nucleation rate is fitted, if the modulus is
  /// at an end of its range, or if tests are ranked by temperature.
  std::vector<Interval> scale_bounds{};
  FitReview review{};
};

Calibration fit_beremin(const CalibrationCase& problem);

} // namespace fissura
