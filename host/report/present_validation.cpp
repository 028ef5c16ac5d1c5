#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/report/crack_reports.hpp"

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

TextTable approximation_table(const Validation& validation, std::size_t crack) {
  TextTable table{
      {"Formula", "Time", "Largest gap", "At", "Failure ratio", "Errs", "These samples"}, {}};
  for (const std::string_view name : approximation_names) {
    for (const ApproximationError& error : validation.approximations) {
      if (error.crack != crack || error.name != name) {
        continue;
      }
      const bool exact = std::abs(error.largest_gap) < 1e-12 &&
                         std::abs(error.failure_ratio.value_or(1) - 1) < 1e-9;
      table.rows.push_back({error.name, format_time(error.time),
                            exact ? "0" : fmt::format("{:+.3g}", error.largest_gap),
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
  std::string text = fmt::format(
      "{} A correct sampler fails these tests in under {:g} % of runs.",
      validation.passed
          ? fmt::format("Passed: the samples agree with {} in all {} tests.",
                        validation.unchecked.empty() ? "the exact solution"
                                                     : "what is exactly known",
                        validation.tests.size())
          : fmt::format("FAILED: the samples disagree with the exact solution in {} of {} tests.",
                        failures, validation.tests.size()),
      100 * Validation::false_alarm_rate);
  const ApproximationError* worst = nullptr;
  bool seen = false;
  bool safe = true;
  for (const ApproximationError& error : validation.approximations) {
    if (error.name == "paper") {
      worst = worst == nullptr || std::abs(error.largest_gap) > std::abs(worst->largest_gap)
                  ? &error
                  : worst;
      seen = seen || error.distinguishable;
      safe = safe && error.safe;
    }
  }
  if (worst != nullptr) {
    text += fmt::format(" The paper's μ(t) approximation is off by up to {:.2g} in reach "
                        "probability (at {}, {}), which these "
                        "samples {}. It {} the failure probability.",
                        std::abs(worst->largest_gap), format_time(worst->time),
                        format_length(worst->gap_length), seen ? "can see" : "are too few to see",
                        safe ? "never understates" : "sometimes understates");
  }
  return text;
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
        return Json::object({{"crack", scenario.cracks[error.crack].name},
                             {"name", error.name},
                             {"time_s", error.time},
                             {"largest_gap", std::abs(error.largest_gap)},
                             {"signed_gap", error.largest_gap},
                             {"gap_length_m", error.gap_length},
                             {"largest_sampled_gap", error.largest_sampled_gap},
                             {"failure_ratio", error.failure_ratio},
                             {"safe", error.safe},
                             {"distinguishable", error.distinguishable}});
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
