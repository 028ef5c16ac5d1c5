#include <cmath>
#include <numbers>

#include "fissura/base/stable_law.hpp"
#include "fissura/run/runner.hpp"
#include "fissura/validation/validate.hpp"
#include "refusals.hpp"
#include "support.hpp"

namespace fissura {
namespace {

/// The exact reach, times a factor.
Formula exact_times(const std::string& name, double factor) {
  return {name, [factor](const FormulaCrack& crack, double time) {
            std::vector<double> reach = crack.solver.exact(time).value;
            for (double& value : reach) {
              value *= factor;
            }
            return reach;
          }};
}

template <class Error> int rejections(const std::vector<Error>& errors, const std::string& name) {
  return static_cast<int>(std::ranges::count_if(
      errors, [&](const Error& error) { return error.name == name && error.distinguishable; }));
}

/// Its series in `x^-ω`, which converges for every x.
double stable_by_series(double index, double x) {
  double above = 0;
  for (int term = 1; term < 150; ++term) {
    const double size =
        std::tgamma(index * term) / std::tgamma(term + 1.0) * std::pow(x, -index * term);
    above -=
        std::pow(-1, term) * size * std::sin(std::numbers::pi * index * term) / std::numbers::pi;
  }
  return 1 - above;
}

} // namespace

TEST(OwnFormulas, TwoPerCentIsDetectedAndTheExactLawIsNot) {
  const RunRecord record = run(flat_scenario(1.75, 40));
  const Validation found =
      validate(record, {}, {exact_times("right", 1), exact_times("low", 0.98)});
  EXPECT_TRUE(found.passed);
  EXPECT_EQ(found.solution.cracks[0].formulas().size(), 6U);
  EXPECT_EQ(rejections(found.approximations, "right"), 0);
  EXPECT_EQ(rejections(found.time_approximations, "right"), 0);
  EXPECT_EQ(rejections(found.approximations, "low"), std::ssize(record.scenario.times));
  EXPECT_EQ(rejections(found.time_approximations, "low"), 2);
}

TEST(OwnFormulas, MistakesAreNamed) {
  Scenario scenario = flat_scenario(1.75, 4);
  scenario.realisations = 100;
  const RunRecord record = run(scenario);
  using Formulas = std::vector<Formula>;
  expect_refusals<Formulas>(
      {exact_times("mine", 1)}, [&](const Formulas& own) { validate(record, {}, own); },
      {{"in use", [](Formulas& own) { own.push_back(own[0]); }},
       {"in use", [](Formulas& own) { own[0].name = "saddle"; }},
       {"no function", [](Formulas& own) { own[0].reach = nullptr; }},
       {"times",
        [](Formulas& own) {
          own[0].times = {2, 1};
        }},
       {"4 values for 5 edges", [](Formulas& own) {
          own[0].reach = [](const FormulaCrack& crack, double /*time*/) { return crack.k; };
        }}});
}

TEST(StableLaw, IsLevysAtAnIndexOfOneHalf) {
  for (int step = -10; step <= 40; ++step) {
    const double log_x = step / 2.0;
    EXPECT_NEAR(stable_below(0.5, log_x), std::erfc(std::exp(-log_x / 2) / 2), 1e-8) << log_x;
  }
}

TEST(StableLaw, MatchesItsSeriesAtOtherIndices) {
  for (const double index : {0.02, 1 / 7.2, 0.7, 0.9, 0.99}) {
    for (const double level : {0.96, 0.98, 0.999}) {
      const double log_x = stable_log_quantile(index, level);
      EXPECT_NEAR(stable_by_series(index, std::exp(log_x)), level, 1e-8) << index;
    }
  }
  EXPECT_NEAR(stable_by_series(0.2, std::exp(stable_log_quantile(0.2, 0.02))), 0.02, 1e-8);
}

} // namespace fissura
