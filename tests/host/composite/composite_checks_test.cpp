#include "fissura/composite/composite.hpp"
#include "refusals.hpp"
#include "support.hpp"

namespace fissura {

TEST(CompositeChecks, AWrongLifeCaseIsRefused) {
  expect_refusals<CompositeLifeCase>(
      read_composite_life_case(example_settings("composite", {"composite.scatter.specimens=10"})),
      [](const CompositeLifeCase& one) { assess(one); },
      {{"fibre_fraction is 40", [](auto& one) { one.composite.fibre_fraction = 40; }},
       {"exponent is 2", [](auto& one) { one.composite.exponent = 2; }},
       {"critical_fraction", [](auto& one) { one.composite.critical_fraction = 1; }},
       {"healing.parabolic_rate", [](auto& one) { one.composite.healing = Healing{}; }},
       {"no stations", [](auto& one) { one.stations.clear(); }},
       {"stations[1].temperature", [](auto& one) { one.stations[1].temperature = -20; }},
       {"stations[1].stress", [](auto& one) { one.stations[1].stress = NAN; }},
       {"measured_lives[0]", [](auto& one) { one.measured_lives = {0}; }},
       {"bundle.fibres", [](auto& one) { one.bundle = Bundle{.fibres = 0}; }},
       {"bundle.specimens", [](auto& one) { one.bundle = Bundle{.specimens = 0}; }}});
}

TEST(CompositeChecks, AWrongDesignCaseIsRefused) {
  expect_refusals<CompositeDesignCase>(
      read_composite_design_case(example_settings("composite-design")),
      [](const CompositeDesignCase& one) { assess(one); },
      {{"no life is wanted", [](auto& one) { one.wanted.clear(); }},
       {"wanted[0].life", [](auto& one) { one.wanted[0].life = 0; }},
       {"force", [](auto& one) { one.force = 0; }},
       {"thickness", [](auto& one) { one.thickness = 0; }},
       {"max_width", [](auto& one) { one.max_width = NAN; }}});
}

TEST(CompositeChecks, StationsMayComeInAnyOrder) {
  CompositeLifeCase problem = read_composite_life_case(example_settings("composite"));
  problem.bundle.reset();
  const std::vector<Interval> zones = assess(problem).healed_zones;
  std::ranges::reverse(problem.stations);
  const std::vector<Interval> reversed = assess(problem).healed_zones;
  ASSERT_EQ(reversed.size(), zones.size());
  EXPECT_EQ(reversed.at(0).low, zones.at(0).low);
  EXPECT_EQ(reversed.at(0).high, zones.at(0).high);
}

} // namespace fissura
