#include <cmath>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/report/crack_reports.hpp"

namespace fissura {

Presentation present_replay(const Scenario& scenario, const Segment& segment, std::uint64_t number,
                            const std::vector<ReplayedCrack>& cracks) {
  Document document{fmt::format("Realisation {} of seed {}, {} sampler", number, segment.seed,
                                name_of(segment.sampler))};
  std::vector<Json> all;
  for (std::size_t index = 0; index < cracks.size(); ++index) {
    const ReplayedCrack& crack = cracks[index];
    const std::string& name = scenario.cracks[index].name;
    TextTable table{{"Grain", "Starts at", "K", "Toughness", "Takes", "Clock"}, {}};
    for (const ReplayedGrain& grain : crack.grains) {
      check_in();
      const double time = grain.crossing_time;
      table.rows.push_back({std::to_string(crack.start_edge + table.rows.size()),
                            format_length(grain.start), format_k(grain.k),
                            grain.toughness     ? format_k(*grain.toughness)
                            : grain.passed_over ? "passed over"
                                                : "at most K",
                            time == 0          ? "no time"
                            : std::isinf(time) ? "for ever"
                                               : format_time(time),
                            format_time(grain.clock)});
    }
    document.add(Heading{"Crack " + in_quotes(name)});
    if (scenario.cracks[index].sizes) {
      document.add(Paragraph{fmt::format("Its flaw starts at edge {}.", crack.start_edge)});
    }
    document.add(table);
    document.add(
        Paragraph{fmt::format("It {} at {} after {}.", crack.failed ? "fails" : "is arrested",
                              format_length(crack.arrest_length), format_time(crack.arrest_time))});
    const Json grains = Json::list(crack.grains, [](const ReplayedGrain& grain) {
      return Json::object({{"start_m", grain.start},
                           {"k_pa_sqrt_m", grain.k},
                           {"toughness_pa_sqrt_m", grain.toughness},
                           {"crossing_time_s", grain.crossing_time},
                           {"clock_s", grain.clock},
                           {"passed_over", grain.passed_over}});
    });
    all.push_back(Json::object({{"name", name},
                                {"failed", crack.failed},
                                {"start_edge", crack.start_edge},
                                {"tip_edge", crack.tip_edge},
                                {"arrest_length_m", crack.arrest_length},
                                {"arrest_time_s", crack.arrest_time},
                                {"grains", grains}}));
  }
  if (segment.sampler == Sampler::leap) {
    document.add(Paragraph{"Grains that are passed over take too little time to matter. Each is "
                           "given the mean time of such grains. Among Poisson grains, a row "
                           "without a toughness stands for all up to the next row."});
  }
  return {document, Json::object({{"realisation", number},
                                  {"seed", segment.seed},
                                  {"sampler", name_of(segment.sampler)},
                                  {"cracks", all}})};
}

} // namespace fissura
