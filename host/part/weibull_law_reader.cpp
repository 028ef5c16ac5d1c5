#include "weibull_law_reader.hpp"

#include <algorithm>

#include "fissura/base/require.hpp"
#include "fissura/input/columns.hpp"
#include "part_checks.hpp"

namespace fissura {
namespace {

std::vector<FlawTerm> read_terms(const Setting& shape) {
  if (shape.name == "modulus") {
    return {{1, shape.quantity(measures::none, flaw_moduli)}};
  }
  std::vector<FlawTerm> terms;
  for (const Setting* term : shape.each()) {
    term->allow({"coefficient", "exponent"});
    terms.push_back(
        {term->number("coefficient", bounds::positive), term->number("exponent", flaw_moduli)});
  }
  if (terms.empty()) {
    shape.fail("write at least one, like [{ coefficient = 1, exponent = 10 }]");
  }
  return terms;
}

TemperatureTable read_temperature_table(const Settings& settings, const Setting& source) {
  const std::vector<ColumnRequest> requests{
      {"temperature", measures::temperature, {"temperature", "temp", "t"}, table_temperatures},
      {"modulus", measures::none, {"modulus", "weibullmodulus", "m"}, flaw_moduli, false},
      {"scale",
       measures::stress,
       {"scale", "weibullscale", "sigma0", "s0"},
       bounds::positive,
       false},
      {"exponent", measures::none, {"exponent", "fatigueexponent", "n"}, fatigue_exponents, false},
      {"constant",
       measures::fatigue_constant,
       {"constant", "fatigueconstant", "b"},
       fatigue_constants,
       false}};
  if (source.kind != Setting::Kind::text) {
    source.allow(table_keys(requests));
  }
  Columns columns = read_columns(settings, source, requests);
  columns.make_function("temperature");
  const auto& values = columns.values;
  if (values[0].size() < 2 || std::ranges::count(values, std::vector<double>()) == 4) {
    source.fail("this needs two temperatures or more, and at least one of the columns modulus, "
                "scale, exponent and constant");
  }
  return {values[0], values[1], values[2], values[3], values[4], source.place()};
}

/// Its key, or else the largest in its column.
double key_or_column(const Setting& section, const std::string& key, const Measure& measure,
                     const Bounds& range, const std::vector<double>& column) {
  if (column.empty()) {
    return section.quantity(key, measure, range);
  }
  if (section.has(key)) {
    section.find(key)->fail("by_temperature gives this too; remove one of them");
  }
  return std::ranges::max(column);
}

std::optional<SlowGrowth> read_slow_growth(const Setting& section, const Setting& outer,
                                           const TemperatureTable& table) {
  const bool in_table = !table.exponents.empty() || !table.constants.empty();
  const Setting* stated =
      section.has("fatigue") || in_table ? section.find("fatigue") : outer.find("fatigue");
  if (stated == nullptr && !in_table) {
    return {};
  }
  const Setting none{.path = section.path + ".fatigue", .where = section.where};
  const Setting& fatigue = stated != nullptr ? *stated : none;
  fatigue.allow({"exponent", "constant", "activation_energy", "temperature"});
  return SlowGrowth{
      key_or_column(fatigue, "exponent", measures::none, fatigue_exponents, table.exponents),
      key_or_column(fatigue, "constant", measures::fatigue_constant, fatigue_constants,
                    table.constants)};
}

} // namespace

void read_criterion(const Setting& section, const Setting& outer, WeibullLaw& law) {
  const auto holder = [&](const char* key) -> const Setting& {
    return section.has(key) ? section : outer;
  };
  law.criterion = static_cast<Criterion>(
      holder("criterion").choice("criterion", {criterion_names.begin(), criterion_names.end()}, 0));
  const bool is_batdorf = law.criterion == Criterion::batdorf;
  for (const char* key : {"flaw", "shear_constant"}) {
    if (!is_batdorf && section.has(key)) {
      section.find(key)->fail("this is for criterion = \"batdorf\"; write that, or remove this");
    }
  }
  const bool through_cracks = outer.text("flaw", "") == flaw_names[0];
  const FlawShape usual = through_cracks   ? FlawShape::griffith
                          : law.on_surface ? FlawShape::semicircular
                                           : FlawShape::penny;
  law.flaw = static_cast<FlawShape>(
      section.choice("flaw", {flaw_names.begin(), flaw_names.end() - (law.on_surface ? 0 : 1)},
                     static_cast<std::size_t>(usual)));
  law.shear_constant =
      holder("shear_constant").number("shear_constant", shear_constants, law.shear_constant);
  const bool needs_ratio =
      law.criterion == Criterion::damage || (is_batdorf && law.flaw == FlawShape::penny);
  law.poisson_ratio = holder("poisson_ratio")
                          .number("poisson_ratio", bounds::poisson_ratio,
                                  needs_ratio ? std::nullopt : std::optional(0.0));
}

WeibullLaw read_weibull_law(const Settings& settings, const Setting& section,
                            const Setting& outer) {
  WeibullLaw law;
  law.on_surface = &section != &outer;
  if (const Setting* table = section.find("by_temperature")) {
    law.by_temperature = read_temperature_table(settings, *table);
    for (const char* key : {"threshold", "terms", "measured"}) {
      if (section.has(key)) {
        section.find(key)->fail("this cannot go with by_temperature; remove one of them");
      }
    }
  }
  const TemperatureTable& table = law.by_temperature;
  law.terms = table.moduli.empty()
                  ? read_terms(section.one_of({"modulus", "terms"}))
                  : std::vector<FlawTerm>{{1, key_or_column(section, "modulus", measures::none,
                                                            flaw_moduli, table.moduli)}};
  law.modulus = std::ranges::max(law.terms, {}, &FlawTerm::exponent).exponent;
  law.reference_volume =
      law.on_surface ? section.quantity("reference_area", measures::area, bounds::positive)
                     : section.quantity("reference_volume", measures::volume, bounds::positive);
  law.threshold = section.quantity("threshold", measures::stress, bounds::not_negative, 0);
  read_criterion(section, outer, law);
  if (!table.scales.empty() || section.one_of({"scale", "measured"}).name == "scale") {
    law.scale = key_or_column(section, "scale", measures::stress, bounds::positive, table.scales);
  }
  law.fatigue = read_slow_growth(section, outer, table);
  return law;
}

} // namespace fissura
