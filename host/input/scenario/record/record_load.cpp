#include "record_load.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/tables/heading.hpp"
#include "fissura/input/tables/table_layout.hpp"
#include "fissura/model/ranges.hpp"

namespace fissura {
namespace {

/// The keys of one load: the record's own for the main load, or else its table in `factors`.
struct LoadKeys {
  const Setting& table;
  bool is_added;

  [[nodiscard]] std::string column() const { return is_added ? "column" : "factor"; }
  [[nodiscard]] std::string unit() const { return is_added ? "unit" : "factor_unit"; }
};

bool is_of_temperature(const Dimension& dimension) {
  return dimension == measures::temperature.dimension;
}

/// That of a quantity such as "10 kN".
std::optional<Unit> unit_written_in(const Setting& quantity) {
  std::string unit = split_number(quantity.text()).value_or(NumberAndUnit{}).unit;
  unit.erase(0, unit.find_first_not_of("0123456789, ")); // The rest of a number with a comma.
  return parse_unit_for(unit, measures::force);
}

/// In SI. Unlike `Setting::quantity`, it takes per cent.
double quantity_in(const Setting& quantity, const Measure& measure) {
  const std::string& text = quantity.text();
  try {
    return parse_quantity(text, measure);
  } catch (const InputError& error) {
    quantity.fail(error.what());
  }
}

/// The quantity that `reference` is of. Only an added load may go by a temperature.
Measure measure_of_load(const LoadKeys& keys) {
  const Setting* reference = keys.table.find("reference");
  if (reference == nullptr || reference->kind == Setting::Kind::number) {
    return measures::none;
  }
  const std::optional<Unit> found = unit_written_in(*reference);
  if (!found || (is_of_temperature(found->dimension) && !keys.is_added)) {
    reference->fail("this is no load in a known unit; write the like of \"10 kN\" or \"2 bar\", or "
                    "else a bare number, without quotes, in the unit of the column");
  }
  for (const Measure& measure :
       {measures::force, measures::stress, measures::temperature, measures::none}) {
    if (measure.dimension == found->dimension) {
      return measure;
    }
  }
  return Measure{found->dimension, "the reference's quantity", "", "that of reference"};
}

/// The unit of a column of loads as it is written, by its key or its heading.
std::string written_load_unit(const LoadKeys& keys, const ColumnHeading& heading) {
  for (const Measure& measure : {measures::force, measures::stress, measures::temperature}) {
    const bool may_be_meant = keys.is_added || !is_of_temperature(measure.dimension);
    if (may_be_meant && heading_unit(heading, measure) && !keys.table.has(keys.unit())) {
      return split_heading(heading, measure).unit;
    }
  }
  return keys.table.text(keys.unit(), split_heading(heading, measures::none).unit);
}

/// With no `reference`, the column must hold the factors themselves.
void require_factors(const LoadKeys& keys, const TableReader& table, const RecordLoad& load,
                     std::size_t column) {
  const ColumnHeading& heading = table.layout().columns[column];
  const std::string written = written_load_unit(keys, heading);
  const std::optional<Unit> unit = parse_unit_for(written, measures::force);
  const std::string label = table.column_label(column);
  const Location header{table.where().file, table.layout().header_lines[0]};
  if (unit && unit->dimension != Dimension{}) {
    throw InputError(
        header,
        fmt::format("column {} is in {}, and is no factor; add reference = \"NUMBER {}\"{}, "
                    "the load under which the cracks' K was worked out",
                    label, printable(written),
                    is_of_temperature(unit->dimension) ? "K" : printable(written),
                    load.place_of_keys()));
  }
  const std::string stem = heading_key(heading);
  const bool says_factor =
      stem.find("fact") != std::string::npos || stem.find("faktor") != std::string::npos ||
      is_among(name_key(written), " normalised normalized relative rel pu x ratio factor "
                                  "dimensionless none ");
  const bool says_load = !keys.is_added && !keys.table.has("factor") && stem != "load";
  if (!unit && !says_factor && (!written.empty() || says_load)) {
    throw InputError(header,
                     fmt::format("column {} may be no factor; add reference = NUMBER{}, its value "
                                 "under the load for which the cracks' K was worked out",
                                 label, load.place_of_keys()));
  }
}

/// A bare `reference` is only for a column whose unit is not known.
void require_no_known_unit(const LoadKeys& keys, const TableReader& table, std::size_t column) {
  const std::string written = written_load_unit(keys, table.layout().columns[column]);
  const std::optional<Unit> unit = parse_unit_for(written, measures::force);
  if (unit && (keys.is_added || !is_of_temperature(unit->dimension)) &&
      (unit->dimension != Dimension{} || unit->size != 1)) {
    keys.table.find("reference")
        ->fail(fmt::format("column {} has a unit, so this needs one; write \"NUMBER {}\"",
                           table.column_label(column), printable(written)));
  }
}

/// Whether a heading is the like of dT, ΔT or "temperature rise".
bool names_difference(const ColumnHeading& heading) {
  const std::string stem = split_heading(heading, measures::temperature).stem;
  std::string word;
  for (const char letter : lower_case(stem) + " ") {
    if (letter >= 'a' && letter <= 'z') {
      word += letter;
    } else if (!word.empty() &&
               is_among(word, " dt dtemp delta deltat diff difference differenz rise ")) {
      return true;
    } else {
      word.clear();
    }
  }
  return stem.find("Δ") != std::string::npos || stem.find("∆") != std::string::npos;
}

/// 100 °C is 100 K as a difference, and 373 K as a temperature. The reference is always a
/// difference; the column holds temperatures if `zero` is one, and otherwise differences too.
/// Whatever could be read both ways is refused.
void settle_temperature_scale(const Setting& keys, const TableReader& table, std::size_t column,
                              RecordLoad& load) {
  const Setting& reference = *keys.find("reference");
  const Setting* zero = keys.find("zero");
  const bool says_difference = names_difference(table.layout().columns[column]);
  const double reference_offset = unit_written_in(reference).value_or(Unit{}).offset;
  if (zero == nullptr && !says_difference) {
    keys.fail(fmt::format("column {} may hold temperatures or their differences; add zero = "
                          "\"NUMBER UNIT\", the temperature at which this load vanishes, or "
                          "zero = 0 if they are differences from that already",
                          table.column_label(column)));
  }
  if (zero == nullptr || zero->kind == Setting::Kind::number) {
    load.unit.offset = 0;
    load.reference -= reference_offset;
    return;
  }
  if (says_difference && unit_written_in(*zero).value_or(Unit{}).offset != load.unit.offset) {
    zero->fail(fmt::format("column {} looks like a difference of temperatures; remove this, or "
                           "write it in the column's own unit",
                           table.column_label(column)));
  }
  if (reference_offset != 0) {
    reference.fail(fmt::format("beside zero, this may be a temperature or a difference; write "
                               "\"{:.10g} K\" if the factor is 1 at this temperature, or "
                               "\"{:.10g} K\" if it is 1 so far from zero",
                               load.reference - load.zero, load.reference - reference_offset));
  }
  load.reads_temperatures = !says_difference;
}

/// In SI, or bare as the reference is. A bare 0 needs no unit.
double read_zero(const Setting& zero, const Measure& measure, const RecordLoad& load) {
  if (load.reference_is_bare || (zero.kind == Setting::Kind::number && zero.value == 0)) {
    return zero.quantity(measures::none, bounds::any);
  }
  if (zero.kind != Setting::Kind::text) {
    zero.fail("reference has a unit, so this needs one; write \"NUMBER UNIT\"");
  }
  return quantity_in(zero, measure);
}

/// Reads `reference` and `zero`, for a load that has its unit already.
void take_reference(const LoadKeys& keys, TableReader& table, std::size_t column,
                    RecordLoad& load) {
  const Setting& reference = *keys.table.find("reference");
  const Setting* zero = keys.table.find("zero");
  const Measure measure = measure_of_load(keys);
  load.reference = load.reference_is_bare ? reference.quantity(measures::none, bounds::any)
                                          : quantity_in(reference, measure);
  if (zero != nullptr) {
    load.zero = read_zero(*zero, measure, load);
  }
  if (is_of_temperature(measure.dimension)) {
    settle_temperature_scale(keys.table, table, column, load);
  }
  if (!bounds::positive.hold(std::abs(load.reference))) {
    reference.fail("no load is a multiple of 0; write the one for which the cracks' K holds");
  }
  table.account().note(
      fmt::format("a factor of 1{} is {}{}", keys.is_added ? " on " + printable(load.name) : "",
                  printable(reference.spelling),
                  load.zero != 0 ? " more than " + printable(zero->spelling) : ""));
}

/// The rules on units are the same for the main load and for an added one.
RecordLoad load_in_column(const LoadKeys& keys, TableReader& table, std::size_t column,
                          Negatives usual) {
  RecordLoad load{keys.is_added ? keys.table.name : "", column};
  const Setting* reference = keys.table.find("reference");
  load.reference_is_bare = reference != nullptr && reference->kind == Setting::Kind::number;
  if (reference == nullptr) {
    require_factors(keys, table, load, column);
  }
  std::string account =
      fmt::format("factor{} from column {}", keys.is_added ? " on " + printable(load.name) : "",
                  table.column_label(column));
  if (load.reference_is_bare) {
    require_no_known_unit(keys, table, column);
  } else {
    const ColumnRequest request{keys.column(), measure_of_load(keys)};
    const Setting* stated = keys.table.find(keys.unit());
    load.unit = column_unit(table, column, request, stated, keys.unit());
    if (stated != nullptr) {
      table.state_unit(column, load.unit);
    }
    const std::string words = unit_words(table, column, request, stated);
    account += words.empty() ? "" : " " + words;
  }
  table.account().use(column, account);
  if (reference != nullptr) {
    take_reference(keys, table, column, load);
  } else if (const Setting* zero = keys.table.find("zero")) {
    zero->fail("this needs a reference; add one, the step from this reading to that of factor 1");
  }
  load.negatives_are_stated = keys.table.has("negative");
  load.negatives = static_cast<Negatives>(
      keys.table.choice("negative", {"refuse", "zero", "keep"}, static_cast<std::size_t>(usual)));
  return load;
}

/// What names the column of an entry of `factors` that is no constant.
const Setting& column_of_entry(const Setting& entry) {
  if (entry.kind == Setting::Kind::table) {
    entry.allow({"column", "unit", "reference", "zero", "negative"});
    return entry.need("column", "\"NAME\"");
  }
  if (entry.kind != Setting::Kind::text) {
    entry.fail("write the name of a column, a number for a constant factor, or { column = "
               "\"NAME\", reference = \"NUMBER UNIT\" }; a list is for a record with no file");
  }
  if (parse_number(entry.spelling)) {
    entry.fail("this may be a factor or a column; remove the quotes for a constant factor, or "
               "write { column = NUMBER }");
  }
  return entry;
}

} // namespace

std::string RecordLoad::place_of_keys() const {
  return name.empty() ? "" : fmt::format(" in factors.{} = {{ column = ... }}", printable(name));
}

Measure measure_of_main_load(const Setting& source) { return measure_of_load({source, false}); }

RecordLoad main_load_in(const Setting& source, TableReader& table, std::size_t column,
                        Negatives usual) {
  return load_in_column({source, false}, table, column, usual);
}

std::vector<RecordLoad> take_added_loads(const Setting& source, TableReader& table) {
  std::vector<RecordLoad> loads;
  const Setting* factors = source.find("factors");
  if (factors == nullptr) {
    return loads;
  }
  const std::vector<std::size_t> ignored = table.account().columns();
  for (const Setting& entry : factors->items) {
    if (entry.kind == Setting::Kind::number) {
      loads.push_back({entry.name, {}, entry.quantity(measures::none, load_factors)});
      table.account().note(
          fmt::format("the factor on {} is {} throughout", printable(entry.name), entry.spelling));
      continue;
    }
    const Setting& chosen = column_of_entry(entry);
    const LoadKeys keys{entry, true};
    const std::size_t column =
        find_column(table, {keys.column(), measure_of_load(keys)}, &chosen).value_or(0);
    if (std::ranges::count(ignored, column) > 0) {
      chosen.fail("ignore has column " + table.column_label(column) +
                  " too; remove one of the two");
    }
    loads.push_back(load_in_column(keys, table, column, Negatives::keep));
  }
  return loads;
}

} // namespace fissura
