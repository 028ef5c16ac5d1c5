#include "fissura/input/scenario_reader.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/base/require.hpp"
#include "fissura/model/load_history.hpp"
#include "fissura/model/loaded_crack.hpp"
#include "fissura/plan/record_checks.hpp"
#include "k_source.hpp"
#include "service_reader.hpp"

namespace fissura {
namespace {

void read_run(const Setting& section, Scenario& scenario) {
  section.allow({"realisations", "realizations", "seed", "times"});
  if (section.has("realisations") || section.has("realizations")) {
    scenario.realisations =
        section.one_of({"realisations", "realizations"}).count(1, limits::realisations);
  }
  if (const Setting* seed = section.find("seed")) {
    scenario.seed = seed->count(0, UINT64_MAX);
  }
  read_times(section, scenario);
}

std::string read_name(const Setting& section, const Scenario& scenario) {
  std::string name = section.text("name", "crack" + std::to_string(scenario.cracks.size() + 1));
  const Setting& source = section.has("name") ? *section.find("name") : section;
  check_name(source, name);
  if (std::ranges::find(scenario.cracks, name, &Crack::name) != scenario.cracks.end()) {
    source.fail("an earlier crack has this name; give each its own");
  }
  return name;
}

void read_cracks(const Settings& settings, Scenario& scenario) {
  const Setting* list = settings.root.find("crack");
  if (list == nullptr || list->each().empty()) {
    settings.root.fail(
        "there is no crack; add a [[crack]] with a table, an indentation or a stress");
  }
  if (list->each().size() > limits::cracks) {
    list->items[limits::cracks].fail("past the limit of 1,000 cracks; split the scenario");
  }
  const double grain_size = scenario.material.grain_size;
  double cells = 0;
  for (const Setting* section : list->each()) {
    Crack crack = read_crack(settings, *section, grain_size);
    crack.name = read_name(*section, scenario);
    const double grains = grain_count(crack, grain_size);
    if (grains > limits::grains) {
      section->fail(
          fmt::format("{} of {} grains is {:.3g} grains, past the limit of 1e7; check the units "
                      "of grain_size, start and end",
                      format_length(crack.end - crack.start), format_length(grain_size), grains));
    }
    cells += counted_cells(scenario, crack);
    if (cells > limits::count_cells) {
      section->fail("grains times observation times is past the limit of 2^28 count cells; observe "
                    "fewer times");
    }
    scenario.cracks.push_back(std::move(crack));
  }
}

/// Such flaws count as failures under no load at all, which is right only if `end` is the wall.
void warn_of_broken_starts(const Crack& crack, std::vector<std::string>& warnings) {
  constexpr double worth_a_warning = 0.01;
  const double beyond = start_chances(*crack.sizes, std::array{crack.end, crack.end}).back();
  if (beyond > worth_a_warning) {
    warnings.push_back(fmt::format("crack {}: {:.3g} % of its flaws are larger than its end of {}, "
                                   "and count as failed at time 0; check the units of the sizes",
                                   in_quotes(crack.name), 100 * beyond, format_length(crack.end)));
  }
}

} // namespace

Scenario read_scenario(const Settings& settings) {
  const Setting& root = settings.root;
  root.allow({"title", "material", "crack", "service", "run", "uncertainty"});
  Scenario scenario;
  scenario.title = root.text("title", "");
  const Setting& material = root.section("material");
  scenario.material = read_microstructure(settings, material);
  scenario.material.toughness = read_toughness(settings, material.section("toughness"));
  // Only tables of G use these two, but a wrong value should not wait for one.
  static_cast<void>(material.quantity("young_modulus", measures::stress, bounds::positive, 0));
  static_cast<void>(material.number("poisson_ratio", bounds::poisson_ratio, 0));
  read_service(settings, scenario);
  if (root.has("run")) {
    read_run(root.section("run"), scenario);
  }
  read_cracks(settings, scenario);
  return scenario;
}

std::vector<std::string> scenario_warnings(const Scenario& scenario) {
  const ToughnessLaw law = scenario.material.toughness_law();
  const double median = law.median();
  const LoadHistory history(scenario);
  std::vector<std::string> warnings;
  for (const Crack& crack : scenario.cracks) {
    const LoadedCrack loaded(crack, harshest_factors(crack, history.steps()));
    const double peak = loaded.largest(crack.start, crack.end);
    // A path may well start or end at 0, so its ends say nothing of the unit.
    const double margin = (crack.end - crack.start) / 20;
    const double least = loaded.smallest(crack.start + margin, crack.end - margin);
    const bool high = peak > 10 * median && law.tails(least).above < 1e-3;
    const bool low = peak > 0 && peak < median / 10 && law.tails(peak).below < 1e-2;
    const std::string name = "crack " + in_quotes(crack.name);
    if (const double grains = grain_count(crack, scenario.material.grain_size); grains <= 2) {
      warnings.push_back(fmt::format(
          "{}: its {} hold only {} of {}; check the units of its lengths and of grain_size", name,
          format_length(crack.end - crack.start), grains == 1 ? "one grain" : "two grains",
          format_length(scenario.material.grain_size)));
    }
    const bool is_plain = crack.loads.empty() && !history.has_reversals();
    if ((is_plain ? largest_k(crack.path, crack.start, crack.end) : peak) <= 0) {
      warnings.push_back(name + ": K is nowhere positive, so it never opens and cannot fail; check "
                                "the sign of K or of the stress");
    }
    if (crack.sizes) {
      warn_of_broken_starts(crack, warnings);
    }
    if (crack.start < 0) {
      warnings.push_back(fmt::format("{}: it starts at {}, and so runs towards its origin; give "
                                     "lengths from the origin outwards",
                                     name, format_length(crack.start)));
    }
    if (high || low) {
      const double ratio = high ? peak / median : median / peak;
      warnings.push_back(fmt::format(
          "crack {}: K peaks at {}, far {} the median toughness of {}; check the unit for {}",
          in_quotes(crack.name), format_k(peak), high ? "above" : "below", format_k(median),
          ratio < 3000 ? "√mm in place of √m, or the reverse"
                       : "Pa in place of MPa, or the reverse"));
    }
  }
  return warnings;
}

} // namespace fissura
