// One verdict for many points. Half the false-alarm rate is shared among the points and half among
// the pooled tests, each by Bonferroni's rule, which holds however the tests depend on one another.

#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include "fissura/analysis/campaign.hpp"
#include "fissura/analysis/estimate.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/base/require.hpp"
#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/solver/solver.hpp"

namespace fissura {
namespace {

/// A histogram, and the time that it is of, if any.
using Family = std::pair<std::string, std::optional<double>>;
using ChiSquares = std::map<Family, Outcome>;

/// Independent chi-squares add up to another. What the solver's errors could have added is taken
/// off.
void add_chi_square(Outcome& sum, const Outcome& more) {
  sum.statistic += more.statistic;
  sum.size += more.size;
  sum.bias += more.bias;
  sum.p_value =
      chi_square_tail(std::max(sum.statistic - sum.bias, 0.0), static_cast<double>(sum.size));
}

/// Cracks have draws of their own, so their tests are independent.
ChiSquares chi_squares_of(const Validation& validation) {
  ChiSquares sums;
  for (const StatisticalTest& test : validation.tests) {
    if (test.kind == "chi-square") {
      add_chi_square(sums[{test.histogram, test.time}], test.outcome);
    }
  }
  return sums;
}

/// That of the tips with most degrees of freedom. The choice does not depend on the samples.
double fit_p_value_of(const ChiSquares& sums) {
  Outcome chosen{.p_value = NAN};
  for (const auto& [family, outcome] : sums) {
    if (family.first == "tips" && outcome.size > chosen.size) {
      chosen = outcome;
    }
  }
  return chosen.p_value;
}

void add_error(PointError& worst, const ApproximationError& error) {
  if (std::abs(error.largest_gap) > std::abs(worst.largest_gap)) {
    worst.largest_gap = error.largest_gap;
    worst.gap_time = error.time;
  }
  if (error.failure_ratio &&
      (!error.is_against_samples || is_supported({*error.failure_ratio, error.ratio_interval}))) {
    worst.least_ratio = std::fmin(worst.least_ratio, *error.failure_ratio);
    worst.most_ratio = std::fmax(worst.most_ratio, *error.failure_ratio);
  }
  if (error.is_side_known && !error.safe) {
    worst.safe = false;
  } else if (!error.is_side_known && worst.safe == true) {
    worst.safe.reset();
  }
  worst.distinguishable = worst.distinguishable || error.distinguishable;
  worst.is_against_samples = worst.is_against_samples || error.is_against_samples;
}

std::vector<PointError> errors_at_point(const Validation& validation) {
  std::vector<PointError> errors;
  for (const ApproximationError& error : validation.approximations) {
    if (std::ranges::count(errors, error.name, &PointError::name) == 0) {
      errors.push_back({error.name});
    }
    add_error(*std::ranges::find(errors, error.name, &PointError::name), error);
  }
  return errors;
}

PointValidation digest(const Validation& validation, const ChiSquares& chi_squares) {
  const StatisticalTest worst = std::ranges::min(
      validation.tests, {}, [](const StatisticalTest& test) { return test.outcome.p_value; });
  return {validation.tests.size(),
          std::min(1.0, worst.outcome.p_value * static_cast<double>(validation.tests.size())),
          validation.passed,
          fmt::format("{} of {}{}, crack {}", worst.kind, worst.histogram,
                      worst.time ? " at " + format_time(*worst.time) : "",
                      in_quotes(validation.solution.scenario.cracks[worst.crack].name)),
          fit_p_value_of(chi_squares),
          validation.unchecked,
          errors_at_point(validation)};
}

std::vector<PooledTest> pool(const std::vector<ChiSquares>& by_point, double false_alarm_rate) {
  std::map<Family, PooledTest> by_family;
  for (const ChiSquares& own : by_point) {
    for (const auto& [family, outcome] : own) {
      PooledTest& test =
          by_family.try_emplace(family, PooledTest{family.first, family.second}).first->second;
      add_chi_square(test.outcome, outcome);
      ++test.points;
    }
  }
  std::vector<PooledTest> tests;
  for (auto& [family, test] : by_family) {
    test.passed = test.outcome.p_value >= false_alarm_rate / static_cast<double>(by_family.size());
    tests.push_back(test);
  }
  return tests;
}

void add_point(FormulaOverPoints& formula, std::size_t point, const PointError& error) {
  if (formula.points++ == 0 || std::abs(error.largest_gap) > std::abs(formula.largest_gap)) {
    formula.largest_gap = error.largest_gap;
    formula.largest_gap_point = point;
  }
  formula.least_ratio = std::fmin(formula.least_ratio, error.least_ratio);
  formula.most_ratio = std::fmax(formula.most_ratio, error.most_ratio);
  const auto list_if = [point](bool holds, std::vector<std::size_t>& points) {
    if (holds) {
      points.push_back(point);
    }
  };
  list_if(error.safe == false, formula.unsafe);
  list_if(!error.safe.has_value(), formula.side_unknown);
  list_if(error.distinguishable, formula.distinguishable);
  list_if(error.is_against_samples, formula.against_samples);
}

std::vector<FormulaOverPoints> over_points(const std::vector<PointValidation>& points) {
  std::vector<FormulaOverPoints> formulas;
  std::map<std::string, std::vector<double>> gaps;
  for (std::size_t point = 0; point < points.size(); ++point) {
    for (const PointError& error : points[point].errors) {
      if (!gaps.contains(error.name)) {
        formulas.push_back({error.name});
      }
      gaps[error.name].push_back(std::abs(error.largest_gap));
      add_point(*std::ranges::find(formulas, error.name, &FormulaOverPoints::name), point, error);
    }
  }
  for (FormulaOverPoints& formula : formulas) {
    std::vector<double>& own = gaps[formula.name];
    std::ranges::sort(own);
    formula.median_gap = (own[(own.size() - 1) / 2] + own[own.size() / 2]) / 2;
  }
  return formulas;
}

void count_fit_p_values(CampaignValidation& found) {
  auto& counts = found.fit_p_value_counts;
  for (const PointValidation& point : found.points) {
    if (!std::isnan(point.fit_p_value)) {
      const auto bin =
          static_cast<std::size_t>(point.fit_p_value * static_cast<double>(counts.size()));
      ++counts[std::min(bin, counts.size() - 1)];
    }
  }
}

std::vector<std::size_t> places_on_axes(const std::vector<SweepAxis>& axes,
                                        const CampaignRecord& campaign, std::size_t point) {
  std::vector<std::size_t> places;
  for (std::size_t key = 0; key < axes.size(); ++key) {
    const std::vector<std::string>& values = axes[key].values;
    const auto place = std::ranges::find(values, campaign.columns[key].values[point]);
    places.push_back(static_cast<std::size_t>(place - values.begin()));
  }
  return places;
}

} // namespace

std::vector<SweepAxis> axes_of(const CampaignRecord& campaign) {
  std::vector<SweepAxis> axes;
  for (const PointColumn& column : campaign.columns) {
    const std::set<std::string> different(column.values.begin(), column.values.end());
    axes.push_back(sweep_axis(column.key, {different.begin(), different.end()}));
  }
  return axes;
}

CampaignValidation validate_campaign(const CampaignReader& archive, const std::string& time_factor,
                                     const std::vector<FormulaChoice>& formulas) {
  const CampaignRecord& campaign = archive.campaign();
  std::vector<std::size_t> sampled;
  std::set<std::uint64_t> seeds;
  for (std::size_t point = 0; point < campaign.points.size(); ++point) {
    if (campaign.points[point].realisations > 0) {
      sampled.push_back(point);
      seeds.insert(campaign.points[point].seed);
    }
  }
  require(!sampled.empty(), "no point has samples yet; go on with `fissura resume`");

  constexpr double half_rate = CampaignValidation::false_alarm_rate / 2;
  CampaignValidation found{.campaign = campaign,
                           .points = std::vector<PointValidation>(campaign.points.size()),
                           .point_threshold = half_rate / static_cast<double>(sampled.size()),
                           .shares_seeds = seeds.size() < sampled.size()};
  const std::vector<SweepAxis> axes =
      formulas.empty() ? std::vector<SweepAxis>() : axes_of(campaign);
  std::vector<ChiSquares> chi_squares(campaign.points.size());
  Task task("validating the points", sampled.size());
  const auto test_point = [&](std::size_t place) {
    const std::size_t point = sampled[place];
    const RunRecord run = archive.run(point);
    const Validation validation = validate_briefly(
        run, time_factor_named(time_factor, run.scenario.material.growth),
        own_formulas(formulas, run.scenario, places_on_axes(axes, campaign, point)),
        found.point_threshold);
    chi_squares[point] = chi_squares_of(validation);
    found.points[point] = digest(validation, chi_squares[point]);
    task.advance();
  };
  // A user's formula stays on one thread, and a few points make better use of threads one by one.
  if (formulas.empty() && std::ssize(sampled) >= 2 * std::ptrdiff_t{available_threads()}) {
    parallel_for(sampled.size(), test_point);
  } else {
    for (std::size_t place = 0; place < sampled.size(); ++place) {
      test_point(place);
    }
  }
  if (!found.shares_seeds) {
    found.pooled = pool(chi_squares, half_rate);
  }
  count_fit_p_values(found);
  found.formulas = over_points(found.points);
  found.passed = std::ranges::all_of(found.points, &PointValidation::passed) &&
                 std::ranges::all_of(found.pooled, &PooledTest::passed);
  return found;
}

} // namespace fissura
