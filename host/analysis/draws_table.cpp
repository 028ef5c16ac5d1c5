#include "draws_table.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/columns.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/input/tables/heading.hpp"

namespace fissura {
namespace {

// These columns say what the others are parameters of. They are checked, and never drawn.
constexpr std::string_view growth_law_key = "material.growth.law";
constexpr std::string_view distribution_key = "material.toughness.distribution";
constexpr std::string_view specimen_toughness_key = "material.growth.specimen_toughness";
constexpr std::string_view fitted_size_key = "fitted.grain_size";
constexpr std::string_view fitted_median_key = "fitted.median_toughness";

/// The draw whose ranks are nearest the middle. Medians taken key by key could be a law that the
/// data rule out.
std::vector<double> central_draw(const std::vector<std::vector<double>>& rows) {
  std::vector<double> distances(rows.size());
  for (std::size_t key = 0; key < rows[0].size(); ++key) {
    std::vector<double> sorted(rows.size());
    std::ranges::transform(rows, sorted.begin(),
                           [&](const std::vector<double>& row) { return row[key]; });
    std::ranges::sort(sorted);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const auto rank = std::ranges::lower_bound(sorted, rows[row][key]) - sorted.begin();
      distances[row] +=
          std::pow(static_cast<double>(rank) - static_cast<double>(rows.size()) / 2, 2);
    }
  }
  return rows[static_cast<std::size_t>(std::ranges::min_element(distances) - distances.begin())];
}

/// Null if the file does not have that dotted key.
const Setting* find_dotted(const Setting& root, std::string_view key) {
  const std::size_t dot = key.find('.');
  const Setting* found = root.find(key.substr(0, dot));
  return found == nullptr || dot == std::string_view::npos
             ? found
             : find_dotted(*found, key.substr(dot + 1));
}

/// The scenario's growth law or distribution of toughness.
std::string law_in_scenario(const Settings& settings, std::string_view key) {
  const Setting* named = find_dotted(settings.root, key);
  if (named != nullptr) {
    return named->spelling;
  }
  return key == growth_law_key ? std::string(name_of(GrowthLaw::evans_wiederhorn)) : "none";
}

struct LawColumn {
  std::size_t column;
  std::string key, in_scenario;
};

void check_law_of_row(const TableReader& table, const LawColumn& law) {
  const std::string_view drawn = trimmed(table.text(law.column));
  if (lower_case(drawn) != lower_case(law.in_scenario)) {
    throw InputError(table.where(),
                     fmt::format("these draws are for {} = {}, and the scenario has {}; use the "
                                 "material that the same fit wrote with -o",
                                 law.key, in_quotes(drawn), in_quotes(law.in_scenario)));
  }
}

/// A number that the draws were fitted with, in SI.
struct FittedColumn {
  std::size_t column;
  std::string key;
  double in_scenario;
};

double fitted_in_scenario(const Settings& settings, std::string_view key) {
  const Setting& material = settings.root.section("material");
  return key == fitted_size_key
             ? read_grains(material).grain_size
             : ToughnessLaw(read_toughness(settings, material.section("toughness"))).median();
}

void check_fitted_of_row(const TableReader& table, const FittedColumn& fitted) {
  constexpr double rounding = 1e-3;
  if (const double own = table.number(fitted.column);
      std::abs(own / fitted.in_scenario - 1) > rounding) {
    throw InputError(
        table.where(),
        fmt::format("these draws have {} = {:.4g}, and the scenario has {:.4g}, in SI; "
                    "use the material that the same fit wrote with -o, or fit again",
                    fitted.key, own, fitted.in_scenario));
  }
}

/// A table that does not name its growth law shows it by its columns, if it holds a whole law. Only
/// Evans and Wiederhorn's is fitted with a threshold.
void check_unnamed_law(const Settings& settings, const TableReader& table,
                       const std::vector<std::string>& keys) {
  const auto has = [&](const std::string& key) {
    return std::ranges::count(keys, "material.growth." + key) > 0;
  };
  const GrowthLaw shown = has("threshold_ratio") ? GrowthLaw::evans_wiederhorn : GrowthLaw::power;
  const std::string in_scenario = law_in_scenario(settings, growth_law_key);
  if (has("exponent") && has("velocity") && name_of(shown) != lower_case(in_scenario)) {
    throw InputError(
        {table.where().file, table.layout().header_lines[0]},
        fmt::format("these columns are those of law = \"{}\", and the scenario has {}; "
                    "use the material that the same fit wrote with -o, or if they are "
                    "of the scenario's law add a column {} that says so",
                    name_of(shown), in_quotes(in_scenario), growth_law_key));
  }
}

/// What each column of a table is for.
struct DrawColumns {
  std::vector<std::size_t> drawn;
  std::vector<LawColumn> laws;
  std::vector<FittedColumn> fitted;
};

/// Enters the keys that are drawn, and their units, in `input`.
DrawColumns read_draw_headings(const Settings& settings, TableReader& table,
                               UncertainInput& input) {
  DrawColumns columns;
  for (std::size_t column = 0; column < table.layout().columns.size(); ++column) {
    const ColumnHeading& heading = table.layout().columns[column];
    const std::size_t bracket = std::min(heading.name.find_first_of("[("), heading.name.size());
    const std::string key(trimmed(heading.name.substr(0, bracket)));
    if (key.find('.') == std::string::npos) {
      throw InputError({table.where().file, table.layout().header_lines[0]},
                       fmt::format("column {} is not headed by a scenario key; write keys as for "
                                   "--set, like material.growth.velocity [m/s]",
                                   table.column_label(column)));
    }
    table.account().use(column, table.column_label(column));
    if (key == growth_law_key || key == distribution_key) {
      columns.laws.push_back({column, key, law_in_scenario(settings, key)});
    } else if (key == fitted_size_key || key == fitted_median_key) {
      columns.fitted.push_back({column, key, fitted_in_scenario(settings, key)});
    } else if (key != specimen_toughness_key) {
      columns.drawn.push_back(column);
      input.keys.push_back(key);
      input.units.push_back(
          bracket + 2 < heading.name.size()
              ? heading.name.substr(bracket + 1, heading.name.size() - bracket - 2)
              : heading.unit);
    } else if (find_dotted(settings.root, key) == nullptr) {
      settings.log->warn(table.where().file +
                         ": these draws are of the law of whole specimens, and the scenario's own "
                         "law is not; for that of the grains, use the draws of `fit material`");
    }
  }
  return columns;
}

} // namespace

UncertainInput read_joint_draws(const Settings& settings, const Setting& source) {
  if (source.kind != Setting::Kind::text) {
    source.allow({"file", "decimal", "sheet", "encoding"});
  }
  TableReader table = open_table(settings, source);
  UncertainInput input{std::filesystem::path(table.where().file).filename().string()};
  const DrawColumns columns = read_draw_headings(settings, table, input);
  if (input.keys.empty()) {
    throw InputError({table.where().file}, "no column holds a key to draw; add one");
  }
  if (std::ranges::count(columns.laws, growth_law_key, &LawColumn::key) == 0) {
    check_unnamed_law(settings, table, input.keys);
  }
  std::vector<std::vector<double>> rows;
  while (table.next_row()) {
    if (rows.size() == 1000000) {
      throw InputError(table.where(), "past the limit of 1,000,000 draws; keep fewer");
    }
    for (const LawColumn& law : columns.laws) {
      check_law_of_row(table, law);
    }
    for (const FittedColumn& fitted : columns.fitted) {
      check_fitted_of_row(table, fitted);
    }
    std::vector<double>& row = rows.emplace_back();
    for (const std::size_t column : columns.drawn) {
      row.push_back(table.number(column));
    }
  }
  if (rows.size() < 2) {
    throw InputError({table.where().file},
                     "one draw describes no uncertainty; give at least two rows");
  }
  close_table(settings, table, rows.size());
  input.centre = central_draw(rows);
  input.rows = rows.size();
  std::ranges::sort(rows); // So that an even design is even in the first key, at least.
  input.draw = [rows](double u) {
    return rows[static_cast<std::size_t>(u * static_cast<double>(rows.size()))];
  };
  return input;
}

} // namespace fissura
