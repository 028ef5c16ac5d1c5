#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fissura/input/settings.hpp"
#include "fissura/job/sweep.hpp"
#include "fissura/solver/formulas.hpp"

namespace fissura {

/// A user's formula as rows of `time`, `length`, `reach` and perhaps `crack`. docs/formulas.md has
/// the rules.
struct FormulaTable {
  struct Row {
    std::vector<std::size_t> point; ///< In a sweep, the place of its value on each axis.
    std::string crack;
    double time = 0, length = 0, reach = 0;
    std::size_t line = 0;
  };

  std::string file;
  std::vector<Row> rows; ///< In the order of their members.
  bool names_cracks = false;
  /// A column that has no unit is held as it is written, to be taken for SI if that fits.
  bool has_time_unit = true, has_length_unit = true;
  std::shared_ptr<ReadingLog> log;
};

/// `source` is a file's name, or a table of the keys with which scenarios choose columns. In a
/// sweep, each axis needs a column named as its key.
FormulaTable read_formula_table(const Settings& settings, const Setting& source,
                                const std::vector<SweepAxis>& axes = {});

/// Throws InputError if the table does not fit the scenario, and warns in its log of rows that have
/// nothing to be compared with.
Formula table_formula(const std::string& name, const FormulaTable& table, const Scenario& scenario,
                      const std::vector<std::size_t>& point = {});

/// A formula as a user names it. With neither a table nor a function, it is a built-in one.
struct FormulaChoice {
  std::string name;
  std::optional<FormulaTable> table{};
  Formula::Function function{};

  [[nodiscard]] bool is_built_in() const { return !table && !function; }
};

/// For one scenario, or one point of a sweep. Throws InputError for a name that is taken or
/// unknown.
std::vector<Formula> chosen_formulas(const std::vector<FormulaChoice>& choices,
                                     const Scenario& scenario, double time_factor,
                                     const std::vector<std::size_t>& point = {});
/// The same less those that are built in, which `validate` always measures.
std::vector<Formula> own_formulas(const std::vector<FormulaChoice>& choices,
                                  const Scenario& scenario,
                                  const std::vector<std::size_t>& point = {});

} // namespace fissura
