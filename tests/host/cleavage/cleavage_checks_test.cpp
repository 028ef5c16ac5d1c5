#include "fissura/cleavage/cleavage.hpp"
#include "refusals.hpp"
#include "support.hpp"

namespace fissura {

TEST(CleavageChecks, AWrongCaseIsRefused) {
  expect_refusals<CleavageCase>(
      read_cleavage_case(example_settings("cleavage")),
      [](const CleavageCase& one) { assess(one); },
      {{"the case is empty", [](auto& one) { one = {}; }},
       {"law.modulus is 0", [](auto& one) { one.law.modulus = 0; }},
       {"law.scale is 0", [](auto& one) { one.law.scale = 0; }},
       {"law.reference_volume", [](auto& one) { one.law.reference_volume = -1; }},
       {"law.plastic_threshold", [](auto& one) { one.law.plastic_threshold = NAN; }},
       {"law.history", [](auto& one) { one.law.history = History{9}; }},
       {"nucleation_rate", [](auto& one) { one.law.correction = StrainCorrection::stress; }},
       {"tip.k", [](auto& one) { one.tip = LoadedCrackTip{}; }},
       {"Numbering::steps",
        [](auto& one) {
          one.field = Field{[](const FieldSink& sink) {
            sink.begin(Numbering::elements);
            for (const double step : {1, 2}) {
              sink.point(
                  {.step = step, .volume = 1e-9, .principal = {2e9, 0, 0}, .plastic_strain = 1});
            }
            return FieldInfo{};
          }};
        }},
       {"nothing to read", [](auto& one) { one.field = Field{}; }}});
}

} // namespace fissura
