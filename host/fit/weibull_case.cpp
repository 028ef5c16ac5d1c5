#include "fissura/fit/weibull_fit.hpp"
#include "fissura/input/specimens/specimens.hpp"
#include "fissura/input/tables/heading.hpp"
#include "fissura/input/tables/table_layout.hpp"
#include "strength_column.hpp"

namespace fissura {

ColumnRequest strength_column(const std::string& key) {
  return {key,
          measures::stress,
          {"strength",
           "stress",
           "failurestress",
           "fracturestress",
           "failurestrength",
           "fracturestrength",
           "flexuralstrength",
           "flexurestrength",
           "flexuralstress",
           "bendstrength",
           "bendingstrength",
           "biaxialstrength",
           "biaxialflexuralstrength",
           "tensilestrength",
           "uts",
           "breakingstrength",
           "breakingstress",
           "rupturestrength",
           "mor",
           "modulusofrupture",
           "sigma",
           "sigmaf",
           "sigmab",
           "sigmar",
           "sigmamax",
           "toughness",
           "fracturetoughness",
           "kic",
           "k1c",
           "kc",
           "value",
           "resistance",
           "resistencia",
           "contrainte",
           "contraintearupture",
           "tenacite",
           "festigkeit",
           "biegefestigkeit",
           "bruchspannung"},
          bounds::positive};
}

WeibullData read_weibull_data(const Settings& settings, const Setting& source) {
  std::vector<std::string> keys = specimen_keys();
  keys.insert(keys.end(), {"column", "origin", "left", "lower"});
  source.allow(keys);
  TableReader table = open_table(settings, source);
  const ColumnRequest values = strength_column(source.path == command_line ? "--column" : "column");
  const bool alone = table.layout().columns.size() == 1 && !source.has("column");
  const std::size_t column =
      alone ? 0 : find_column(table, values, source.find("column")).value_or(0);
  table.account().use(column, "values from column " + table.column_label(column));

  const ColumnHeading& heading = table.layout().columns[column];
  WeibullData data{heading.name + (heading.unit.empty() ? "" : " (" + heading.unit + ")"), {}};
  if (shape_of_column(table.layout(), column) == shapes::clock &&
      !heading_unit(heading, measures::time)) {
    data.label += ", in seconds";
  }
  for (const Specimen& specimen :
       read_specimens(settings, source, table, {{{column, {}}}, {}, true, true})) {
    data.measurements.push_back(
        {specimen.value, specimen.censored, specimen.origin, specimen.survived});
  }
  return data;
}

} // namespace fissura
