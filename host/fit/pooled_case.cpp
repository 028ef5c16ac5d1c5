#include <algorithm>
#include <set>

#include "case_checks.hpp"
#include "fissura/fit/pooled_fit.hpp"
#include "fissura/input/specimens/specimens.hpp"
#include "fissura/part/weibull_law_reader.hpp"
#include "strength_column.hpp"

namespace fissura {
namespace {

std::vector<Measurement> read_strengths(const Settings& settings, const Setting& source) {
  const ColumnRequest request = strength_column("strength");
  if (source.kind != Setting::Kind::text) {
    std::vector<std::string> keys = specimen_keys();
    keys.insert(keys.end(), {"strength", "strength_unit", "origin", "left", "lower"});
    source.allow(keys);
  }
  std::vector<Measurement> strengths;
  if (lists_values(source, request)) {
    const Columns listed = listed_columns(source, {request});
    for (const double value : listed.values[0]) {
      strengths.push_back({value});
    }
    return strengths;
  }
  TableReader table = open_table(settings, source);
  const bool alone = table.layout().columns.size() == 1 && !source.has("strength");
  const std::size_t column =
      alone ? 0 : find_column(table, request, source.find("strength")).value_or(0);
  std::set<std::string> origins;
  for (const Specimen& specimen :
       read_specimens(settings, source, table,
                      {{{column, take_column(table, column, request, source)}}, {}, true, true})) {
    strengths.push_back({specimen.value, specimen.censored, "", specimen.survived});
    if (!specimen.censored) {
      origins.insert(lower_case(specimen.origin));
    }
  }
  if (origins.size() > 1) {
    source.fail("the specimens broke from several origins, which scale differently with size; "
                "choose one with where = { COLUMN = ORIGIN }, and the others count as censored");
  }
  return strengths;
}

/// Only the shape of a specimen's field matters, so it need not state a stress.
Field open_series_field(const Settings& settings, Setting section) {
  if (section.has("specimen") && !section.has("stress")) {
    section.items.push_back({.kind = Setting::Kind::text, .spelling = "1 MPa", .name = "stress"});
  }
  return open_field(settings, section);
}

} // namespace

PooledCase read_pooled_case(const Settings& settings) {
  settings.root.allow({"title", "pooled", "series"});
  const Setting& section = settings.root.section("pooled");
  section.allow({"reference_volume", "reference_area", "criterion", "flaw", "shear_constant",
                 "poisson_ratio", "confidence", "seed"});
  PooledCase problem;
  const Setting& reference = section.one_of({"reference_volume", "reference_area"});
  problem.law.on_surface = reference.name == "reference_area";
  problem.law.reference_volume = reference.quantity(
      problem.law.on_surface ? measures::area : measures::volume, bounds::positive);
  read_criterion(section, section, problem.law);
  problem.confidence = section.number("confidence", pooled_confidences, problem.confidence);
  problem.seed = section.has("seed") ? section.find("seed")->count(0, UINT64_MAX) : problem.seed;
  for (const Setting* series :
       settings.root.need("series", "[{ field = { specimen = ... }, tests = \"FILE\" }]").each()) {
    series->allow({"name", "field", "tests"});
    problem.series.push_back(
        {series->text("name", "series" + std::to_string(problem.series.size() + 1)),
         open_series_field(settings, series->section("field")),
         read_strengths(settings, series->need("tests", "\"strengths.csv\""))});
  }
  if (problem.series.empty()) {
    settings.root.fail("there is no series; add a [[series]] with a field and tests");
  }
  return problem;
}

} // namespace fissura
