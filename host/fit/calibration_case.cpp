#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/fit/beremin_fit.hpp"
#include "fissura/input/specimens/specimens.hpp"

namespace fissura {
namespace {

void read_steps(const Settings& settings, const Setting& section, const BereminLaw& law,
                TestSeries& series) {
  visit_cleavage_steps(open_history(settings, section.section("field")), law,
                       [&](std::size_t index, double /*step*/, const CleavageSite& site) {
                         series.sites.resize(index + 1);
                         if (site.volume > 0 && site.stress > 0) {
                           series.sites.back().push_back(site);
                         }
                       });
  const Setting& loads = section.need("loads", R"(["NUMBER UNIT", ...], with K_J at each step)");
  for (const Setting* load : loads.each()) {
    const double k = load->quantity(measures::intensity, bounds::not_negative);
    if (!series.loads.empty() && k <= series.loads.back()) {
      load->fail("loads must rise from step to step; correct the order");
    }
    series.loads.push_back(k);
  }
  if (series.loads.size() != series.sites.size() || series.loads.size() < 2) {
    loads.fail(fmt::format(
        "there are {} loads and the field has {} steps; give K_J for each of at least two",
        series.loads.size(), series.sites.size()));
  }
}

TestSeries read_series(const Settings& settings, const Setting& section, const BereminLaw& law,
                       std::size_t index) {
  section.allow({"name", "temperature", "field", "loads", "tests"});
  TestSeries series{section.text("name", "series " + std::to_string(index + 1)),
                    section.quantity("temperature", measures::temperature, bounds::positive)};
  read_steps(settings, section, law, series);
  const ColumnRequest request{"toughness",
                              measures::intensity,
                              {"toughness", "kjc", "kj", "kic", "kc", "k", "tenacite"},
                              bounds::positive};
  const Setting& tests = section.need("tests", "\"toughness.csv\"");
  if (tests.kind != Setting::Kind::text) {
    std::vector<std::string> keys = specimen_keys();
    keys.insert(keys.end(), {"toughness", "toughness_unit"});
    tests.allow(keys);
  }
  Columns columns = read_measurements(settings, tests, request);
  columns.sort();
  series.toughness = columns.values[0];
  for (const std::size_t row : {std::size_t{0}, series.toughness.size() - 1}) {
    if (series.toughness[row] < series.loads.front() ||
        series.toughness[row] > series.loads.back()) {
      throw InputError(
          columns.where(row),
          fmt::format(
              "{} is outside the computed loads, {} to {}; compute the field over a wider range",
              format_k(series.toughness[row]), format_k(series.loads.front()),
              format_k(series.loads.back())));
    }
  }
  return series;
}

} // namespace

CalibrationCase read_calibration_case(const Settings& settings) {
  const Setting& root = settings.root;
  root.allow({"title", "beremin", "calibration", "series"});
  CalibrationCase problem{read_beremin_law(root.section("beremin"))};
  if (const Setting* scale = root.section("beremin").find("scale")) {
    scale->fail("the scale is what the fit finds; remove it");
  }
  if (root.has("calibration")) {
    const Setting& section = root.section("calibration");
    section.allow({"lowest_modulus", "highest_modulus", "ranking", "subsets", "seed"});
    problem.ranking = static_cast<Ranking>(section.choice("ranking", {"series", "temperature"}, 0));
    problem.lowest_modulus =
        section.number("lowest_modulus", {1, 39, "from 1 to 39"}, problem.lowest_modulus);
    problem.highest_modulus =
        section.number("highest_modulus",
                       {problem.lowest_modulus + 1, 200, "above lowest_modulus and at most 200"},
                       problem.highest_modulus);
    problem.subsets = section.has("subsets") ? section.find("subsets")->count(100, 1000000000000)
                                             : problem.subsets;
    problem.seed = section.has("seed") ? section.find("seed")->count(0, UINT64_MAX) : problem.seed;
  }
  const Setting& list =
      root.need("series", "[{ temperature = ..., field = ..., loads = ..., tests = ... }]");
  for (const Setting* section : list.each()) {
    problem.series.push_back(read_series(settings, *section, problem.law, problem.series.size()));
  }
  if (problem.series.empty()) {
    list.fail("there are no tests; add a [[series]]");
  }
  return problem;
}

} // namespace fissura
