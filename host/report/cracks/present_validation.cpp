#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/report/crack_reports.hpp"
#include "present_part.hpp"

namespace fissura {
namespace {

/// One row a histogram, with its two tests side by side.
TextTable test_table(const Validation& validation, std::size_t crack) {
  TextTable table{{"Histogram", "Chi-square / freedom", "p", "Worst deviation", "p", "Result"}, {}};
  const StatisticalTest* chi_square = nullptr;
  for (const StatisticalTest& test : validation.tests) {
    if (test.crack != crack || test.kind == "chi-square") {
      chi_square = test.crack == crack ? &test : nullptr;
      continue;
    }
    const bool both = chi_square != nullptr;
    table.rows.push_back(
        {test.histogram + (test.time ? " at " + format_time(*test.time) : ""),
         both ? fmt::format("{:.1f} / {}", chi_square->outcome.statistic, chi_square->outcome.size)
              : "-",
         both ? fmt::format("{:.2g}", chi_square->outcome.p_value) : "-",
         test.outcome.statistic > 1e100 ? "impossible"
                                        : fmt::format("{:.1f} σ", test.outcome.statistic),
         fmt::format("{:.2g}", test.outcome.p_value),
         test.passed && (!both || chi_square->passed) ? "agrees" : "DISAGREES"});
    chi_square = nullptr;
  }
  return table;
}

std::string signed_gap(double gap) {
  return std::abs(gap) < 1e-12 ? "0" : fmt::format("{:+.2g}", gap);
}

std::string gap_part(const ApproximationError& error, double part) {
  return error.name == "paper" ? signed_gap(part) : "";
}

/// How far off the paper's formula is, and which of its two steps is to blame.
std::string formula_verdict(const Validation& validation) {
  std::vector<ApproximationError> errors = validation.approximations;
  std::erase_if(errors, [](const ApproximationError& error) { return error.name != "paper"; });
  if (errors.empty()) {
    return "";
  }
  const ApproximationError worst = std::ranges::max(
      errors, {}, [](const ApproximationError& error) { return std::abs(error.largest_gap); });
  const ApproximationError worst_mu = std::ranges::max(
      errors, {}, [](const ApproximationError& error) { return std::abs(error.largest_mu_gap); });
  if (std::abs(worst.largest_gap) < 1e-12) {
    return " The paper's formula is right at all these times.";
  }
  return fmt::format(
      " The paper's formula is off by up to {} in reach probability (at {}, {}), which these "
      "samples {}. Of that, {} is due to μ(t) and {} to integrating along the path in place of "
      "going grain by grain. {} The formula {} the failure probability.",
      signed_gap(worst.largest_gap), format_time(worst.time), format_length(worst.gap_length),
      std::ranges::any_of(errors, &ApproximationError::distinguishable) ? "can see"
                                                                        : "are too few to see",
      signed_gap(worst.mu_gap), signed_gap(worst.integral_gap),
      worst_mu.largest_mu_gap == 0
          ? "μ(t) adds no error at these times."
          : fmt::format("μ(t) alone is off by up to {} (at {}).",
                        signed_gap(worst_mu.largest_mu_gap), format_time(worst_mu.time)),
      std::ranges::all_of(errors, &ApproximationError::safe) ? "never understates"
                                                             : "sometimes understates");
}

TextTable approximation_table(const Validation& validation, std::size_t crack) {
  TextTable table{{"Formula", "Time", "Largest gap", "Of that, μ(t)", "The integral", "At",
                   "Failure ratio", "Errs", "These samples"},
                  {}};
  for (const std::string_view name : approximation_names) {
    for (const ApproximationError& error : validation.approximations) {
      if (error.crack != crack || error.name != name) {
        continue;
      }
      const bool exact = std::abs(error.largest_gap) < 1e-12 &&
                         std::abs(error.failure_ratio.value_or(1) - 1) < 1e-9;
      table.rows.push_back({error.name, format_time(error.time), signed_gap(error.largest_gap),
                            gap_part(error, error.mu_gap), gap_part(error, error.integral_gap),
                            exact ? "-" : format_length(error.gap_length),
                            error.failure_ratio ? fmt::format("{:.3g}", *error.failure_ratio) : "-",
                            exact        ? "not at all"
                            : error.safe ? "safely"
                                         : "UNSAFELY",
                            error.distinguishable ? "see the error" : "cannot tell"});
    }
  }
  return table;
}

} // namespace

std::string verdict(const Validation& validation) {
  const auto failures = std::ranges::count(validation.tests, false, &StatisticalTest::passed);
  const std::string text = fmt::format(
      "{} A correct sampler fails these tests in under {:g} % of runs. They say nothing of whether "
      "the part is safe.",
      validation.passed
          ? fmt::format("The sampler passed its check: the samples agree with {} in all {} tests.",
                        validation.unchecked.empty() ? "the exact solution"
                                                     : "what is exactly known",
                        validation.tests.size())
          : fmt::format("The sampler FAILED its check: the samples disagree with the exact "
                        "solution in {} of {} tests.",
                        failures, validation.tests.size()),
      100 * Validation::false_alarm_rate);
  return text + formula_verdict(validation);
}

Presentation present(const Validation& validation) {
  const Scenario& scenario = validation.solution.scenario;
  Document document{scenario.title};
  for (std::size_t crack = 0; crack < scenario.cracks.size(); ++crack) {
    const std::string name = "Crack " + in_quotes(scenario.cracks[crack].name);
    document.add(Heading{name + ": samples against the exact solution"});
    document.add(test_table(validation, crack));
    if (const TextTable table = approximation_table(validation, crack); !table.rows.empty()) {
      document.add(Heading{name + ": approximations against the exact solution"});
      document.add(table);
    }
  }
  if (!validation.approximations.empty()) {
    document.add(explain_approximations());
  }
  document.add(Paragraph{
      "Endurance is the state in which every crack has stopped for good or broken its part."});
  for (const std::string& gap : validation.unchecked) {
    document.add(Paragraph{"Not checked in full: " + gap + "."});
  }
  document.add(Paragraph{verdict(validation)});

  const Json tests = Json::list(validation.tests, [&](const StatisticalTest& test) {
    Json json =
        Json::object({{"crack", scenario.cracks[test.crack].name},
                      {"histogram", test.histogram},
                      {"kind", test.kind},
                      {"statistic", test.outcome.statistic},
                      {test.kind == "band" ? "entries" : "degrees_of_freedom", test.outcome.size},
                      {"p_value", test.outcome.p_value},
                      {"passed", test.passed}});
    return test.time ? json.add({{"time_s", test.time}}) : json;
  });
  const Json approximations =
      Json::list(validation.approximations, [&](const ApproximationError& error) {
        Json json = Json::object({{"crack", scenario.cracks[error.crack].name},
                                  {"name", error.name},
                                  {"time_s", error.time},
                                  {"largest_gap", std::abs(error.largest_gap)},
                                  {"signed_gap", error.largest_gap},
                                  {"gap_length_m", error.gap_length},
                                  {"largest_sampled_gap", error.largest_sampled_gap},
                                  {"failure_ratio", error.failure_ratio},
                                  {"safe", error.safe},
                                  {"distinguishable", error.distinguishable}});
        return error.name != "paper" ? json
                                     : json.add({{"mu_gap", error.mu_gap},
                                                 {"integral_gap", error.integral_gap},
                                                 {"largest_mu_gap", error.largest_mu_gap}});
      });
  return {document, Json::object({{"passed", validation.passed},
                                  {"verdict", verdict(validation)},
                                  {"false_alarm_rate", Validation::false_alarm_rate},
                                  {"time_factor", validation.solution.time_factor},
                                  {"tests", tests},
                                  {"approximations", approximations},
                                  {"unchecked", validation.unchecked}})};
}

} // namespace fissura
