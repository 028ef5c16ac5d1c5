#include "toughness_review.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "percentile_interval.hpp"

namespace fissura {
namespace {

/// What one departure from the model would gain.
struct DepartureTest {
  std::string subject;
  double gain; ///< Of the logarithm of the likelihood.
  double p_value;
  std::string warning;
};

/// By load, term and cell.
using TiltTerms = std::vector<std::vector<std::vector<double>>>;

/// Multiplies each cell's chance by the exponential of a sum of terms, as in Neyman's smooth test.
Departure tilt_by(TiltTerms terms) {
  constexpr double steepest = 20;
  const std::size_t count = terms[0].size();
  return {{std::vector(count, -steepest), std::vector(count, steepest)},
          std::vector(count, 0.0),
          [terms = std::move(terms)](std::size_t load, std::span<const double> weights,
                                     std::vector<double>& chances) {
            for (std::size_t cell = 0; cell < chances.size(); ++cell) {
              double exponent = 0;
              for (std::size_t term = 0; term < weights.size(); ++term) {
                exponent += weights[term] * terms[load][term][cell];
              }
              chances[cell] *= std::exp(exponent);
            }
            const double sum = std::accumulate(chances.begin(), chances.end(), 0.0);
            for (double& chance : chances) {
              chance /= sum;
            }
          }};
}

/// Legendre's polynomial of the share of cracks below the middle of each cell, times a factor.
std::vector<double> legendre_by_cell(const std::vector<double>& chances, unsigned degree,
                                     double factor = 1) {
  std::vector<double> values;
  double below = 0;
  for (const double chance : chances) {
    values.push_back(factor * std::legendre(degree, std::min(2 * below + chance - 1, 1.0)));
    below += chance;
  }
  return values;
}

/// By cell, for a length that has nothing to do with the model. It is lognormal about the median,
/// mostly within a factor of a few, but now and then off by as much as a wrong unit makes it.
std::vector<double> stray_chances(const IndentSeries& series, const LengthCells& cells) {
  constexpr double usual_deviation = 1;
  constexpr double gross_deviation = 4;
  constexpr double gross_share = 0.1;
  const std::vector median{series.lengths[series.lengths.size() / 2]};
  const std::vector certain{1.0};
  LengthReading reading(median, cells.borders);
  std::vector<double> chances = reading.cell_chances(certain, usual_deviation);
  const std::vector<double> gross = reading.cell_chances(certain, gross_deviation);
  for (std::size_t cell = 0; cell < chances.size(); ++cell) {
    chances[cell] = std::lerp(chances[cell], gross[cell], gross_share);
  }
  return chances;
}

class DepartureTests {
public:
  DepartureTests(const IndentationCase& problem, IndentModel model, const std::vector<double>& best)
      : problem_(problem), model_(std::move(model)),
        plain_(model_.search_near(FitMethod::likelihood, best)) {
    for (IndentLoad& load : model_.loads) {
      chances_.push_back(load.chances(model_.law_of(plain_.parameters)));
    }
  }

  /// The middle of the lengths may drift with the load, in a line or a curve, and so may their
  /// spread.
  DepartureTest scaling() {
    const auto [lightest, heaviest] = std::ranges::minmax(problem_.series, {}, &IndentSeries::load);
    TiltTerms terms;
    for (std::size_t index = 0; index < chances_.size(); ++index) {
      const double place = 2 * std::log(problem_.series[index].load / lightest.load) /
                               std::log(heaviest.load / lightest.load) -
                           1;
      terms.push_back({legendre_by_cell(chances_[index], 1, place),
                       legendre_by_cell(chances_[index], 2, place)});
      if (chances_.size() > 2) {
        terms.back().push_back(legendre_by_cell(chances_[index], 1, std::legendre(2, place)));
      }
    }
    return tilted("scaling with load", std::move(terms),
                  "the lengths do not change with the load as the model says, so the law and its "
                  "intervals may be wrong; check the loads, and that lengths run from the centre "
                  "of the indent, and leave out loads that chip or give Palmqvist cracks");
  }

  /// The law itself takes up the first two degrees: the middle and the spread.
  DepartureTest shape() {
    TiltTerms terms;
    for (const std::vector<double>& chances : chances_) {
      terms.emplace_back();
      for (const unsigned degree : {3U, 4U, 5U, 6U}) {
        terms.back().push_back(legendre_by_cell(chances, degree));
      }
    }
    return tilted("shape", std::move(terms),
                  "the lengths are not spread as one Beta law would spread them, so the law and "
                  "its intervals may be wrong; look for two materials or batches in the "
                  "residuals, and fit each alone");
  }

  /// A share of the lengths may be strays.
  DepartureTest outliers() {

    constexpr double largest_share = 0.3;
    constexpr double first_share = 0.02;
    std::vector<std::vector<double>> strays;
    for (std::size_t index = 0; index < chances_.size(); ++index) {
      strays.push_back(stray_chances(problem_.series[index], model_.loads[index].cells));
    }
    const Departure departure{
        {{0}, {largest_share}},
        {first_share},
        [&](std::size_t load, std::span<const double> share, std::vector<double>& chances) {
          for (std::size_t cell = 0; cell < chances.size(); ++cell) {
            chances[cell] = std::lerp(chances[cell], strays[load][cell], share[0]);
          }
        }};
    const LeastDiscrepancy found =
        model_.search_widely(FitMethod::likelihood, plain_.parameters, departure);
    const double gain = gain_of(found);
    // The share cannot fall below 0, so under the model half of all samples gain nothing.
    return {"outliers", gain, gain > 0 ? chi_square_tail(2 * gain, 1) / 2 : 1,
            fmt::format("some lengths lie far from the rest, such as {}, so the law and its "
                        "intervals may be wrong; measure them again, and leave out those that are "
                        "mistakes or ran into pores",
                        strangest_length(model_.law_of(found.parameters), strays))};
  }

  /// The noise may differ from that given.
  DepartureTest given_noise() {
    IndentModel freed = model_;
    freed.set_noise({});
    const double gain = gain_of(freed.search_widely(FitMethod::likelihood, plain_.parameters));
    return {"the given noise", gain, chi_square_tail(2 * gain, 1),
            "the lengths do not bear out the noise that is given, so the law and its intervals "
            "may be wrong; remove noise from [indentation] to have it fitted"};
  }

private:
  /// Below a beta of 1 the likelihood has many dips. One that the plain model has too is no gain.
  double gain_of(const LeastDiscrepancy& found) {
    std::vector<double> law = found.parameters;
    law.resize(IndentModel::law_parameters);
    const double plain =
        std::min(plain_.total, model_.search_near(FitMethod::likelihood, law).total);
    return std::max(plain - found.total, 0.0);
  }

  DepartureTest tilted(std::string subject, TiltTerms terms, std::string warning) {
    const auto freedoms = static_cast<double>(terms[0].size());
    const double gain = gain_of(
        model_.search_near(FitMethod::likelihood, plain_.parameters, tilt_by(std::move(terms))));
    return {std::move(subject), gain, chi_square_tail(2 * gain, freedoms), std::move(warning)};
  }

  /// Of the shortest and the longest at each load, that with the highest odds of being a stray.
  std::string strangest_length(const IndentationLaw& law,
                               const std::vector<std::vector<double>>& strays) {
    std::string words;
    double least_odds = HUGE_VAL;
    for (std::size_t index = 0; index < strays.size(); ++index) {
      const IndentSeries& series = problem_.series[index];
      const std::vector<double> chances = model_.loads[index].chances(law);
      for (const std::size_t crack : {std::size_t{0}, series.lengths.size() - 1}) {
        const std::size_t cell = model_.loads[index].cells.of_crack[crack];
        const double odds = chances[cell] / std::max(strays[index][cell], 1e-300);
        if (odds < least_odds) {
          least_odds = odds;
          words = fmt::format("{} at {:g} N", format_length(series.lengths[crack]), series.load);
        }
      }
    }
    return words;
  }

  const IndentationCase& problem_;
  IndentModel model_;
  LeastDiscrepancy plain_;
  std::vector<std::vector<double>> chances_; ///< Under the plain model, by load and cell.
};

/// Whether the counts have more freedom than the law has.
bool allows_departure_tests(const IndentModel& model) {
  std::size_t filled = 0;
  for (const IndentLoad& load : model.loads) {
    filled += static_cast<std::size_t>(
        std::ranges::count_if(load.cells.counts, [](double count) { return count > 0; }));
  }
  return filled > model.free_parameters() + 1;
}

FitReview test_departures(const IndentationCase& problem, IndentModel model,
                          const std::vector<double>& best) {
  if (!allows_departure_tests(model)) {
    return {.test = "none, since the lengths take too few different values"};
  }
  DepartureTests departures(problem, std::move(model), best);
  std::vector<DepartureTest> tests{departures.shape(), departures.outliers()};
  const auto [lightest, heaviest] = std::ranges::minmax(problem.series, {}, &IndentSeries::load);
  if (heaviest.load > lightest.load) {
    tests.push_back(departures.scaling());
  }
  if (problem.noise) {
    tests.push_back(departures.given_noise());
  }
  std::vector<std::string> subjects(tests.size());
  std::ranges::transform(tests, subjects.begin(), &DepartureTest::subject);
  const std::string last_subject = subjects.back();
  subjects.pop_back();
  const DepartureTest& worst = *std::ranges::min_element(
      tests, {}, [](const DepartureTest& test) { return std::pair(test.p_value, -test.gain); });
  const double p_value = chance_of_least(worst.p_value, tests.size());
  FitReview review{p_value,
                   fmt::format("likelihood ratios for {} and {}", join(subjects), last_subject)};
  if (p_value < misfit_level) {
    review.warnings.push_back(worst.warning);
  }
  return review;
}

/// Whether, with some other noise, the lengths would also bear out a toughness that scatters half
/// as much again, or two thirds as much.
bool noise_hides_scatter(IndentModel model, const std::vector<double>& best) {
  constexpr double telling_factor = 1.5;
  const IndentationLaw law = model.law_of(best);
  const double least_total = model.search_near(FitMethod::likelihood, best).total;
  for (const double factor : {1 / telling_factor, telling_factor}) {
    model.fix_scatter(factor * law.deviation() / law.mean());
    const double loss = model.search_widely(FitMethod::likelihood, best).total - least_total;
    if (loss <= 0 || chi_square_tail(2 * loss, 1) > 1 - bootstrap_confidence) {
      return true;
    }
  }
  return false;
}

} // namespace

FitReview review_toughness_fit(const IndentationCase& problem, const IndentModel& model,
                               const std::vector<double>& best) {
  FitReview review = test_departures(problem, model, best);
  if (!problem.noise && noise_hides_scatter(model, best)) {
    review.warnings.emplace_back(
        "these lengths can hardly tell their noise from the scatter of the toughness, so go by the "
        "intervals and not the estimates; measure more cracks, at loads far apart, or give noise "
        "in [indentation] if it is known");
  }
  if (problem.material.growth.specimen_toughness > 0) {
    review.warnings.emplace_back(
        "the growth law is that of whole specimens, so only the shape of this toughness holds; "
        "`fissura fit material` finds its scale, and the law of the grains");
  }
  return review;
}

} // namespace fissura
