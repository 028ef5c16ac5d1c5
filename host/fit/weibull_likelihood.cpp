#include "weibull_likelihood.hpp"

#include <algorithm>
#include <cmath>

#include <Eigen/Cholesky>

namespace fissura {
namespace {

template <int size> using Coefficients = Eigen::Matrix<double, size, 1>;

/// A height on Weibull paper, and its derivatives in the coefficients of a law.
template <int size> struct PaperHeight {
  double value;
  Coefficients<size> change;

  [[nodiscard]] double risk() const {
    constexpr double highest = 300; // The square of the risk must be finite.
    return std::exp(std::min(value, highest));
  }
};

/// A log-likelihood, its gradient, and minus its second derivatives.
template <int size> struct LikelihoodSums {
  double value = 0;
  Coefficients<size> gradient = Coefficients<size>::Zero();
  Eigen::Matrix<double, size, size> information = Eigen::Matrix<double, size, size>::Zero();

  /// A term that depends on the coefficients through one linear function of them.
  void add(double term, double slope, double curvature, const Coefficients<size>& change) {
    value += term;
    gradient += slope * change;
    information += curvature * change * change.transpose();
  }

  /// The part of a density that is the steepness of the plot. It is NaN if the plot falls.
  void add_steepness(double count, double steepness, const Coefficients<size>& change) {
    add(count * std::log(steepness), count / steepness, count / (steepness * steepness), change);
  }

  /// All of a bracket's term but for that.
  template <class Heights> void add_bracket(const Bracket& bracket, const Heights& height_at) {
    const double count = bracket.count;
    PaperHeight<size> low{-HUGE_VAL, Coefficients<size>::Zero()};
    double low_risk = 0;
    if (bracket.has_low()) {
      low = height_at(bracket.low);
      low_risk = low.risk();
      if (bracket.is_exact()) {
        add(count * (low.value - low_risk), count * (1 - low_risk), count * low_risk, low.change);
        return;
      }
      add(-count * low_risk, -count * low_risk, count * low_risk, low.change);
    }
    if (bracket.broke()) { // ln(1 - exp(-added)), for the risk that is added between the ends.
      const PaperHeight<size> high = height_at(bracket.high);
      const double high_risk = high.risk();
      const double chance = -std::expm1(low_risk - high_risk);
      const double odds = (1 - chance) / chance;
      add(count * std::log(chance), count * odds, count * odds / chance,
          high_risk * high.change - low_risk * low.change);
      add(0, 0, -count * odds * high_risk, high.change);
      add(0, 0, count * odds * low_risk, low.change);
    }
  }

  /// Keeps Newton's method from moving this coefficient.
  void hold(int index) {
    gradient[index] = 0;
    information.row(index).setZero();
    information.col(index).setZero();
    information(index, index) = 1;
  }
};

/// Newton's method, with steps that are halved until they gain. It moves `point` to the maximum,
/// and returns that.
template <int size, class Sums> double climb_likelihood(Coefficients<size>& point, Sums&& sums_at) {
  constexpr int most_steps = 200;
  constexpr double negligible_gain = 1e-8;
  constexpr double shortest_share = 1e-12;
  constexpr double ridge = 1e-12; // For coefficients that the data cannot tell apart.
  LikelihoodSums<size> here = sums_at(point);
  for (int steps = 0; steps < most_steps; ++steps) {
    here.information.diagonal() *= 1 + ridge;
    const Coefficients<size> step = here.information.ldlt().solve(here.gradient);
    const double gain = here.gradient.dot(step) / 2;
    if (!(gain >= 0)) {
      break;
    }
    if (gain < negligible_gain) {
      point += step;
      return here.value + gain;
    }
    double share = 1;
    LikelihoodSums<size> there = sums_at(point + step);
    while (!(there.value > here.value)) {
      share /= 2;
      if (share < shortest_share) {
        return here.value;
      }
      there = sums_at(point + share * step);
    }
    point += share * step;
    here = there;
  }
  return here.value;
}

/// A straight plot is the height of the reference size at a centre, and the modulus.
enum StraightPlot : std::uint8_t { central_height, plot_modulus };

LikelihoodSums<2> straight_plot_sums(WeibullSample sample, double centre,
                                     const Coefficients<2>& plot) {
  LikelihoodSums<2> sums;
  const double modulus = plot[plot_modulus];
  double measured = 0;
  for (const BracketSeries& series : sample) {
    const SizeCurve::Point size = series.size.at(modulus);
    const auto height_at = [&](double log) {
      return PaperHeight<2>{plot[central_height] + size.log_size + modulus * (log - centre),
                            {1, size.slope + log - centre}};
    };
    for (const Bracket& bracket : series.brackets) {
      sums.add_bracket(bracket, height_at);
      measured += bracket.is_exact() ? bracket.count : 0;
    }
  }
  if (measured > 0) {
    sums.add_steepness(measured, modulus, {0, 1});
  }
  return sums;
}

/// The least and the largest value at which a specimen was seen.
Interval range_seen(WeibullSample sample) {
  Interval range{HUGE_VAL, -HUGE_VAL};
  for (const BracketSeries& series : sample) {
    for (const Bracket& bracket : series.brackets) {
      range.low = std::min(range.low, bracket.has_low() ? bracket.low : bracket.high);
      range.high = std::max(range.high, bracket.last_seen());
    }
  }
  return range;
}

/// The plot on which the risks add up to the number of failures. If those are all measured, it is
/// the best for its modulus.
Coefficients<2> balanced_plot(WeibullSample sample, double centre, double modulus) {
  double risks = 0;
  for (const BracketSeries& series : sample) {
    const double log_size = series.size.at(modulus).log_size;
    for (const Bracket& bracket : series.brackets) {
      risks += bracket.count * std::exp(log_size + modulus * (bracket.last_seen() - centre));
    }
  }
  return {std::log(failures_in(sample) / risks), modulus};
}

} // namespace

std::optional<WeibullEstimate> most_likely_weibull(WeibullSample sample,
                                                   std::optional<double> guess) {
  if (std::ranges::none_of(sample, shows_scatter, &BracketSeries::brackets)) {
    return std::nullopt;
  }
  // From the largest value, no power can overflow.
  const Interval seen = range_seen(sample);
  const double centre = seen.high;
  constexpr double usual_span = 4; // Of the heights of a sample.
  Coefficients<2> plot =
      balanced_plot(sample, centre, guess.value_or(usual_span / (seen.high - seen.low)));
  const double likelihood = climb_likelihood(
      plot, [&](const Coefficients<2>& at) { return straight_plot_sums(sample, centre, at); });
  const double modulus = plot[plot_modulus];
  constexpr double level_span = 1e-3;
  if (!(modulus * (seen.high - seen.low) > level_span && std::isfinite(likelihood))) {
    return std::nullopt;
  }
  return WeibullEstimate{modulus, centre - plot[central_height] / modulus, likelihood};
}

WeibullEstimate weibull_at_modulus(WeibullSample sample, double modulus) {
  const double centre = range_seen(sample).high;
  Coefficients<2> plot = balanced_plot(sample, centre, modulus);
  const double likelihood = climb_likelihood(plot, [&](const Coefficients<2>& at) {
    LikelihoodSums<2> sums = straight_plot_sums(sample, centre, at);
    sums.hold(plot_modulus);
    return sums;
  });
  return {modulus, centre - plot[central_height] / modulus, likelihood};
}

WeibullEstimate weibull_at_scale(WeibullSample sample, double log_scale,
                                 const WeibullEstimate& best) {
  const auto sums_at = [&](const Coefficients<2>& at) {
    LikelihoodSums<2> sums = straight_plot_sums(sample, log_scale, at);
    sums.hold(central_height);
    return sums;
  };
  // Newton's method crawls down from a great risk, so the start must not raise the plot by much.
  constexpr double greatest_rise = 4;
  const double rise = best.modulus * std::abs(log_scale - best.log_scale);
  Coefficients<2> plot{0, best.modulus / (1 + rise / greatest_rise)};
  const double likelihood = climb_likelihood(plot, sums_at);
  if (plot[plot_modulus] < 0) { // Only where each specimen was looked at once.
    return {0, log_scale, sums_at({0, 0}).value};
  }
  return {plot[plot_modulus], log_scale, likelihood};
}

double effective_failures(WeibullSample sample, const WeibullEstimate& law) {
  return straight_plot_sums(sample, law.log_scale, {0, law.modulus})
      .information(central_height, central_height);
}

double gain_from_bending(WeibullSample sample, const WeibullEstimate& best) {
  std::vector<Bracket> heights;
  Interval failures{HUGE_VAL, -HUGE_VAL};
  for (const BracketSeries& series : sample) {
    const double log_scale = best.log_scale_of(series);
    for (const Bracket& bracket : series.brackets) {
      const Bracket& own =
          heights.emplace_back(Bracket{best.modulus * (bracket.low - log_scale),
                                       best.modulus * (bracket.high - log_scale), bracket.count});
      if (own.broke()) {
        failures = {std::min(failures.low, own.has_low() ? own.low : own.high),
                    std::max(failures.high, own.high)};
      }
    }
  }
  // The cubic is in a place that runs from -1 to 1 over the failures.
  const double middle = (failures.low + failures.high) / 2;
  const double half = std::max((failures.high - failures.low) / 2, 1e-9);
  const auto place_of = [&](double height) { return (height - middle) / half; };
  const auto tangent_at = [](double x) { return Coefficients<4>{0, 1, 2 * x, 3 * x * x}; };
  const auto sums_at = [&](const Coefficients<4>& cubic) {
    const auto bent = [&](double height) {
      const double x = std::clamp(place_of(height), -1.0, 1.0);
      const Coefficients<4> powers =
          Coefficients<4>{1, x, x * x, x * x * x} + (place_of(height) - x) * tangent_at(x);
      return PaperHeight<4>{cubic.dot(powers), powers};
    };
    LikelihoodSums<4> sums;
    for (const Bracket& bracket : heights) {
      sums.add_bracket(bracket, bent);
      if (bracket.is_exact()) {
        const Coefficients<4> tangent = tangent_at(place_of(bracket.low));
        sums.add_steepness(bracket.count, cubic.dot(tangent), tangent);
      }
    }
    return sums;
  };
  Coefficients<4> cubic{middle, half, 0, 0};
  const double straight = sums_at(cubic).value;
  return 2 * (climb_likelihood(cubic, sums_at) - straight);
}

} // namespace fissura
