#include <cmath>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/report/crack_reports.hpp"
#include "present_part.hpp"

namespace fissura {
namespace {

TextTable rare_table(const Scenario& scenario, const RareCrack& crack) {
  TextTable table{{"Time", "Failure (95 % interval)", "Failures drawn", "Exact", "Paper"}, {}};
  for (std::size_t time = 0; time < scenario.times.size(); ++time) {
    table.rows.push_back(
        {format_time(scenario.times[time]), in_words(crack.failure[time], Quantity::probability),
         format_count(crack.failures[time]),
         value_in_words(crack.exact[time], Quantity::probability),
         std::isnan(crack.paper[time]) ? "-" : format_probability(crack.paper[time])});
  }
  return table;
}

} // namespace

Presentation present(const RareFailures& found) {
  const Scenario& scenario = found.scenario;
  const Basis basis{"95 % interval", "failure_interval", ""};
  Presentation out{{scenario.title},
                   Json::object({{"title", scenario.title},
                                 {"realisations", scenario.realisations},
                                 {"seed", scenario.seed},
                                 {"times_s", scenario.times}})};
  const Summary part{.assembly = found.assembly,
                     .governing = decltype(Summary::governing)(scenario.times.size()),
                     .proofs = found.proofs};
  out.document.append(failure_answer(scenario, part));
  out.document.add(Paragraph{fmt::format(
      "From {} realisations for each time (seed {}), among grains that could all be crossed by "
      "then. Where few of "
      "those fail the interval is wide, and a larger -n narrows it. Exact is from `fissura solve`, "
      "which gives the life too; paper is the published formula with μ(t).",
      format_count(scenario.realisations), scenario.seed)});
  add_part(out, scenario, part, basis);
  std::vector<Json> cracks;
  for (std::size_t index = 0; index < found.cracks.size(); ++index) {
    const RareCrack& crack = found.cracks[index];
    out.document.add(Heading{"Crack " + in_quotes(scenario.cracks[index].name)});
    out.document.add(rare_table(scenario, crack));
    cracks.push_back(Json::object({{"name", scenario.cracks[index].name},
                                   {"failure_probability", values_json(crack.failure)},
                                   {"failure_interval", intervals_json(crack.failure)},
                                   {"failures", crack.failures},
                                   {"weight", crack.weight},
                                   {"exact", values_json(crack.exact)},
                                   {"exact_bounds", intervals_json(crack.exact)},
                                   {"paper", crack.paper}}));
  }
  out.json.add({{"cracks", cracks}});
  return out;
}

} // namespace fissura
