#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "fissura/analysis/curves.hpp"
#include "fissura/base/format.hpp"
#include "fissura/report/summary.hpp"

namespace fissura {
namespace {

std::string shown(const Estimate& estimate) {
  return std::isnan(estimate.value) ? "not known" : format_probability(estimate.value);
}

Json interval_json(const Interval& interval) { return std::vector{interval.low, interval.high}; }
Json values(const std::vector<Estimate>& estimates) {
  return Json::list(estimates, [](const Estimate& estimate) { return estimate.value; });
}
Json intervals(const std::vector<Estimate>& estimates) {
  return Json::list(estimates,
                    [](const Estimate& estimate) { return interval_json(estimate.interval); });
}

/// Sampled and solved results differ in what their intervals are.
struct IntervalName {
  std::string heading;
  std::string key;
};

TextTable crack_table(const Scenario& scenario, const CrackSummary& crack,
                      const IntervalName& interval) {
  TextTable table{{"Time", "Median tip", "5 % to 95 %", "Failure", interval.heading}, {}};
  for (std::size_t time = 0; time < scenario.times.size(); ++time) {
    const TipSpread& tips = crack.tips[time];
    const bool known = !std::isnan(tips.median);
    table.rows.push_back(
        {format_time(scenario.times[time]), known ? format_length(tips.median) : "not known",
         known ? format_length(tips.low) + " to " + format_length(tips.high) : "",
         shown(crack.failure[time]), format_interval(crack.failure[time].interval)});
  }
  return table;
}

Json crack_json(const Crack& crack, const CrackSummary& summary, const IntervalName& interval) {
  const auto lengths = [&](double TipSpread::*field) {
    return Json::list(summary.tips, [field](const TipSpread& tips) { return tips.*field; });
  };
  return Json::object({{"name", crack.name},
                       {"grains", summary.grains},
                       {"initiation_probability", crack.initiation_probability},
                       {"failure_probability", values(summary.failure)},
                       {interval.key, intervals(summary.failure)},
                       {"median_length_m", lengths(&TipSpread::median)},
                       {"length_5_percent_m", lengths(&TipSpread::low)},
                       {"length_95_percent_m", lengths(&TipSpread::high)}});
}

Heading crack_heading(const Crack& crack, const CrackSummary& summary) {
  return {fmt::format(
      "Crack {}: {} grain{} from {} to {}{}", in_quotes(crack.name), format_count(summary.grains),
      summary.grains == 1 ? "" : "s", format_length(crack.start), format_length(crack.end),
      crack.initiation_probability == 1
          ? ""
          : fmt::format(", if it exists (probability {:g})", crack.initiation_probability))};
}

std::string life_sentence(const Summary& summary) {
  const std::string start = fmt::format("Life at a risk of {:g}: ", summary.risk);
  const auto words = [](double life) {
    return std::isinf(life) ? "unlimited" : life == 0 ? "none" : format_time(life);
  };
  if (!summary.life) {
    return start + "this scenario has no exact solution for it; `fissura run` samples it.";
  }
  if (!summary.assured_life) {
    return start + words(*summary.life) + ".";
  }
  if (*summary.assured_life == 0 && *summary.life > 0) {
    return start + words(*summary.life) + " in these samples, which are too few to assure any.";
  }
  return fmt::format("{}{}{}.", start, words(*summary.life),
                     *summary.life == *summary.assured_life
                         ? ""
                         : " (" + words(*summary.assured_life) +
                               " at the upper end of the interval)");
}

void add_part(Presentation& out, const Scenario& scenario, const Summary& summary,
              const IntervalName& interval) {
  const auto name_of_crack = [&](const std::optional<std::size_t>& crack) {
    return crack ? std::optional(scenario.cracks[*crack].name) : std::nullopt;
  };
  if (scenario.cracks.size() > 1 || scenario.cracks[0].initiation_probability < 1) {
    TextTable table{{"Time", "Failure", interval.heading, "Governing crack"}, {}};
    for (std::size_t time = 0; time < scenario.times.size(); ++time) {
      table.rows.push_back({format_time(scenario.times[time]), shown(summary.assembly[time]),
                            format_interval(summary.assembly[time].interval),
                            name_of_crack(summary.governing[time]).value_or("-")});
    }
    out.document.add(Heading{"The part"});
    out.document.add(table);
  }
  out.document.add(Paragraph{life_sentence(summary)});
  for (const ProofSummary& proof : summary.proofs) {
    out.document.add(Heading{fmt::format("Proof test ending at {}: share of parts lost {} ({})",
                                         format_time(proof.end), shown(proof.lost),
                                         format_interval(proof.lost.interval))});
    TextTable table{{"Time", "Failure of survivors", interval.heading}, {}};
    for (std::size_t time = 0; time < scenario.times.size(); ++time) {
      if (scenario.times[time] > proof.end) {
        table.rows.push_back({format_time(scenario.times[time]), shown(proof.survivors[time]),
                              format_interval(proof.survivors[time].interval)});
      }
    }
    out.document.add(table);
  }

  Json assembly = Json::object({{"failure_probability", values(summary.assembly)},
                                {interval.key, intervals(summary.assembly)},
                                {"governing_crack", Json::list(summary.governing, name_of_crack)},
                                {"risk", summary.risk},
                                {"life_known", summary.life.has_value()},
                                {"life_s", summary.life}});
  if (summary.assured_life) {
    assembly.add({{"assured_life_s", summary.assured_life}});
  }
  out.json.add({{"assembly", assembly},
                {"proof_tests", Json::list(summary.proofs, [&](const ProofSummary& proof) {
                   return Json::object({{"step", proof.step + 1},
                                        {"end_s", proof.end},
                                        {"lost", proof.lost.value},
                                        {"lost_interval", interval_json(proof.lost.interval)},
                                        {"survivor_failure_probability", values(proof.survivors)},
                                        {"survivor_" + interval.key, intervals(proof.survivors)}});
                 })}});
}

Verbatim length_histogram(const Grains& grains, std::span<const std::uint64_t> tips) {
  const std::vector<LengthBar> bars = usual_lengths(tips);
  const double tallest = std::ranges::max(bars, {}, &LengthBar::share).share;
  Verbatim picture{"  Arrest length, from\n"};
  for (const LengthBar& bar : bars) {
    const auto marks = static_cast<std::size_t>(std::lround(40 * bar.share / tallest));
    picture.text += fmt::format("  {:>11} {:5.1f} % {}\n", format_length(grains.edges[bar.from]),
                                100 * bar.share, std::string(marks, '#'));
  }
  return picture;
}

void add_times(Document& document, Json& json, const CrackTally& tally) {
  const std::vector<double> levels{0.05, 0.25, 0.5, 0.75, 0.95};
  TextTable table{{"", "5 %", "25 %", "50 %", "75 %", "95 %"}, {}};
  json.add({{"time_quantile_levels", levels}});
  for (const auto& [name, key, histogram] :
       {std::tuple("Arrest time", "arrest_time_quantiles_s", tally.arrest_times()),
        std::tuple("Failure time", "failure_time_quantiles_s", tally.failure_times())}) {
    Row row{name};
    std::vector<double> times;
    for (const double level : levels) {
      if (const std::optional<double> time = time_quantile(histogram, level)) {
        times.push_back(*time);
        row.push_back(std::isinf(*time) ? "over 1e18 s"
                      : *time == 1e-12  ? "under 1e-12 s"
                                        : format_time(*time));
      }
    }
    json.add({{key, times}});
    if (!times.empty()) {
      table.rows.push_back(row);
    }
  }
  document.add(table);
}

} // namespace

std::string format_interval(const Interval& interval) {
  return format_probability(interval.low) + " to " + format_probability(interval.high);
}

Presentation present(const RunRecord& record, double risk) {
  const Scenario& scenario = record.scenario;
  const Summary summary = summarise(record, risk);
  const IntervalName interval{"95 % interval", "failure_interval"};
  const std::uint64_t done = record.tally.realisations;
  const double rate = static_cast<double>(done) / record.sampling_seconds();
  Presentation out{{scenario.title},
                   Json::object({{"title", scenario.title},
                                 {"realisations", done},
                                 {"realisations_requested", scenario.realisations},
                                 {"finished", record.is_finished()},
                                 {"seed", scenario.seed},
                                 {"sampler", name_of(record.sampler)},
                                 {"device", record.devices()},
                                 {"sampling_seconds", record.sampling_seconds()},
                                 {"realisations_per_second", rate},
                                 {"times_s", scenario.times}})};
  out.document.add(Paragraph{fmt::format(
      "{}{} realisation{} (seed {}, {} sampler) in {}: {:.3g} a second on {}.", format_count(done),
      record.is_finished() ? "" : " of " + format_count(scenario.realisations),
      scenario.realisations == 1 ? "" : "s", scenario.seed, name_of(record.sampler),
      format_time(record.sampling_seconds()), rate, record.devices())});
  std::vector<Json> cracks;
  for (std::size_t index = 0; index < scenario.cracks.size(); ++index) {
    const Crack& crack = scenario.cracks[index];
    const CrackTally& tally = record.tally.cracks[index];
    cracks.push_back(crack_json(crack, summary.cracks[index], interval));
    out.document.add(crack_heading(crack, summary.cracks[index]));
    out.document.add(crack_table(scenario, summary.cracks[index], interval));
    add_times(out.document, cracks.back(), tally);
    out.document.add(length_histogram(cut_grains(crack, scenario.material.grain_size),
                                      tally.tips[tally.tips.rows() - 1]));
  }
  out.json.add({{"cracks", cracks}});
  add_part(out, scenario, summary, interval);
  return out;
}

Presentation present(const Solution& solution, double risk) {
  const Scenario& scenario = solution.scenario;
  const Summary summary = summarise(solution, risk);
  const IntervalName interval{"Error bounds", "failure_bounds"};
  Presentation out{{scenario.title},
                   Json::object({{"title", scenario.title},
                                 {"time_factor", solution.time_factor},
                                 {"times_s", scenario.times}})};
  std::vector<Json> cracks;
  for (std::size_t index = 0; index < scenario.cracks.size(); ++index) {
    const CrackSolution& solved = solution.cracks[index];
    const auto method_of = [](const Reach& reach) {
      return method_names[static_cast<std::size_t>(reach.method)];
    };
    const auto error_of = [](const Reach& reach) { return std::ranges::max(reach.error); };
    TextTable formulas{{"Time", "Method", "Largest error"}, {}};
    for (std::size_t time = 0; time < scenario.times.size(); ++time) {
      const Reach& reach = solved.exact[time];
      formulas.rows.push_back({format_time(scenario.times[time]), std::string(method_of(reach)),
                               fmt::format("±{:.1e}", error_of(reach))});
    }
    Json approximations = Json::object({});
    for (std::size_t which = 0; which < approximation_names.size(); ++which) {
      std::vector<double> failures;
      formulas.header.push_back(fmt::format("Failure by {}", approximation_names[which]));
      for (std::size_t time = 0; time < scenario.times.size(); ++time) {
        failures.push_back(solved.approximations[which][time].back());
        formulas.rows[time].push_back(
            std::isnan(failures.back()) ? "-" : format_probability(failures.back()));
      }
      approximations.add({{std::string(approximation_names[which]),
                           Json::object({{"failure_probability", failures}})}});
    }
    cracks.push_back(crack_json(scenario.cracks[index], summary.cracks[index], interval)
                         .add({{"method", Json::list(solved.exact, method_of)},
                               {"largest_error", Json::list(solved.exact, error_of)},
                               {"approximations", approximations}}));
    out.document.add(crack_heading(scenario.cracks[index], summary.cracks[index]));
    out.document.add(crack_table(scenario, summary.cracks[index], interval));
    out.document.add(formulas);
    if (std::ranges::count(solved.exact, Method::bounds, &Reach::method) > 0) {
      out.document.add(Paragraph{"Where the method is \"bounds\", service steps or Poisson grains "
                                 "leave no exact solution; "
                                 "`fissura run` samples those times."});
    }
  }
  out.json.add({{"cracks", cracks}});
  add_part(out, scenario, summary, interval);
  return out;
}

} // namespace fissura
