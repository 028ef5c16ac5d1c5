#include "fatigue_case.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/choose.hpp"
#include "fissura/input/scenario/speed_table.hpp"
#include "fissura/input/specimens/specimens.hpp"
#include "strength_column.hpp"

namespace fissura {
namespace {

/// The load and the result.
std::vector<ColumnRequest> fatigue_columns(FatigueTest test) {
  switch (test) {
  case FatigueTest::speed: {
    ColumnRequest k = k_column();
    k.range = bounds::positive;
    return {k, speed_column()};
  }
  case FatigueTest::stress_rate:
    return {{"rate",
             measures::stress_rate,
             {"rate", "stressrate", "stressingrate", "loadingrate", "appliedstressrate", "sigmadot",
              "dsigmadt", "vitessedechargement", "spannungsrate"},
             bounds::positive},
            strength_column("strength")};
  case FatigueTest::constant_stress:
    return {
        {"stress",
         measures::stress,
         {"stress", "appliedstress", "staticstress", "constantstress", "sigma", "s", "contrainte",
          "spannung"},
         bounds::positive},
        {"life",
         measures::time,
         {"life", "lifetime", "time", "t", "tf", "timetofailure", "failuretime", "timetofracture",
          "rupturetime", "timetorupture", "duration", "dureedevie", "lebensdauer"},
         bounds::positive}};
  }
  unknown_kind();
}

/// Beside those of its columns.
std::vector<std::string> keys_of_test(FatigueTest test) {
  if (test == FatigueTest::speed) {
    return {"law", "plateau"};
  }
  std::vector<std::string> keys = specimen_keys();
  keys.emplace_back("life_at");
  if (test == FatigueTest::stress_rate) {
    keys.emplace_back("plateau");
  }
  return keys;
}

/// The only kind of test whose two columns are both there.
FatigueTest recognise_test(const Settings& settings, const Setting& section) {
  if (section.has("test")) {
    return choose<FatigueTest>(section, "test");
  }
  const std::optional<TableReader> table =
      section.has("file") ? std::optional(open_table(settings, section)) : std::nullopt;
  std::vector<FatigueTest> found;
  for (const FatigueTest test : all_kinds<FatigueTest>()) {
    if (std::ranges::all_of(fatigue_columns(test), [&](const ColumnRequest& request) {
          return section.has(request.key) || (table && !usual_columns(*table, request).empty());
        })) {
      found.push_back(test);
    }
  }
  if (found.size() != 1) {
    std::vector<std::string> headings;
    for (std::size_t column = 0;
         table && column < std::min<std::size_t>(table->layout().columns.size(), 20); ++column) {
      headings.push_back(table->column_label(column));
    }
    section.fail(fmt::format(
        "{}{}; give a file with columns k and speed, rate and strength, or stress and life. Those "
        "keys choose the columns, and test = one of {} the kind",
        found.empty() ? "no kind of test is recognised" : "the columns suit several kinds of test",
        table ? " in " + table->where().file + ", which has " + join(headings) : "",
        join(kind_names<FatigueTest>())));
  }
  return found[0];
}

void read_speed_points(const Settings& settings, const Setting& section, FatigueCase& problem) {
  Columns columns = read_columns(settings, section, fatigue_columns(problem.test));
  columns.sort();
  for (std::size_t row = 0; row < columns.lines.size(); ++row) {
    const FatiguePoint point{columns.values[0][row], columns.values[1][row]};
    if (problem.toughness && point.load > *problem.toughness * (1 + 1e-9)) {
      throw InputError(
          columns.where(row),
          fmt::format("K is {}, above the toughness of {}; check both, and their units",
                      format_k(point.load), format_k(*problem.toughness)));
    }
    if (point.result == 0 && !problem.points.empty()) {
      throw InputError(columns.where(row),
                       "the crack stands still here but moves at a lower K; give the least speed "
                       "that could be seen, or remove the row");
    }
    if (point.result == 0) {
      problem.still.push_back(point.load);
    } else {
      problem.points.push_back(point);
    }
  }
}

void read_specimen_points(const Settings& settings, const Setting& section, FatigueCase& problem) {
  const std::vector<ColumnRequest> requests = fatigue_columns(problem.test);
  if (lists_values(section, requests[0])) {
    const Columns columns = listed_columns(section, requests);
    for (std::size_t row = 0; row < columns.lines.size(); ++row) {
      problem.points.push_back({columns.values[0][row], columns.values[1][row]});
    }
    return;
  }
  TableReader table = open_table(settings, section);
  const auto take = [&](const ColumnRequest& request) {
    const std::size_t column = find_column(table, request, section.find(request.key)).value_or(0);
    return MeasuredColumn{column, take_column(table, column, request, section)};
  };
  const MeasuredColumn load = take(requests[0]);
  const SpecimenRequest request{
      {take(requests[1])}, load, problem.test == FatigueTest::constant_stress};
  std::set<std::string> origins;
  for (const Specimen& specimen : read_specimens(settings, section, table, request)) {
    problem.points.push_back({specimen.condition, specimen.value, specimen.censored});
    if (!specimen.censored) {
      origins.insert(lower_case(specimen.origin));
    }
  }
  if (origins.size() > 1) {
    settings.log->warn(
        table.where().file +
        ": the specimens broke from several origins, and are fitted as one; choose one with where");
  }
}

std::optional<double> optional_quantity(const Setting& section, const char* key,
                                        const Measure& measure) {
  return section.has(key) ? std::optional(section.quantity(key, measure, bounds::positive))
                          : std::nullopt;
}

} // namespace

std::string_view name_of(FatigueTest test) {
  switch (test) {
  case FatigueTest::speed:
    return "speed";
  case FatigueTest::stress_rate:
    return "stress-rate";
  case FatigueTest::constant_stress:
    return "constant-stress";
  }
  return {};
}

FatigueCase read_fatigue_case(const Settings& settings) {
  settings.root.allow({"title", "fatigue"});
  return read_fatigue_tests(settings, {});
}

FatigueCase read_fatigue_tests(const Settings& settings,
                               const std::vector<std::string>& other_keys) {
  const Setting section = with_keys_of_file(settings.root.section("fatigue"));
  const auto allow = [&](const std::vector<FatigueTest>& tests) {
    std::vector<std::string> keys{
        "test",      "toughness", "inert_strength", "inert_statistic", "shape_factor",
        "bootstrap", "seed"};
    keys.insert(keys.end(), other_keys.begin(), other_keys.end());
    for (const FatigueTest test : tests) {
      for (const auto& more : {table_keys(fatigue_columns(test)), keys_of_test(test)}) {
        keys.insert(keys.end(), more.begin(), more.end());
      }
    }
    section.allow(keys);
  };
  allow(all_kinds<FatigueTest>());
  FatigueCase problem{recognise_test(settings, section)};
  allow({problem.test});
  problem.place = section.place();
  problem.toughness = optional_quantity(section, "toughness", measures::intensity);
  problem.inert_strength = optional_quantity(section, "inert_strength", measures::stress);
  problem.shape_factor = optional_quantity(section, "shape_factor", measures::none);
  problem.resamples =
      section.has("bootstrap") ? section.find("bootstrap")->count(200, 100000) : problem.resamples;
  problem.seed = section.has("seed") ? section.find("seed")->count(0, UINT64_MAX) : problem.seed;
  problem.inert_statistic =
      choose<InertStatistic>(section, "inert_statistic", InertStatistic::mean);
  if (const Setting* plateau = section.find("plateau")) {
    problem.plateau = plateau->flag();
  }
  if (const Setting* stresses = section.find("life_at")) {
    for (const Setting* stress : stresses->each()) {
      problem.life_stresses.push_back(stress->quantity(measures::stress, bounds::positive));
    }
  }
  if (section.has("law")) {
    problem.law = choose<GrowthLaw>(section, "law");
    if (problem.law == GrowthLaw::table) {
      section.find("law")->fail("a table needs no fit; name the file in [material.growth]");
    }
    if (problem.law == GrowthLaw::evans_wiederhorn && !problem.toughness) {
      section.find("law")->fail("this law is one of K/Kc; add toughness, that of the specimens");
    }
  }
  if (problem.test == FatigueTest::speed) {
    read_speed_points(settings, section, problem);
  } else {
    read_specimen_points(settings, section, problem);
  }
  return problem;
}

} // namespace fissura
