#pragma once

#include "bindings.hpp"
#include "fissura/analysis/formula_tables.hpp"

namespace fissura::python {

/// The formulas that a call was given. It is made and ended under the interpreter lock, and
/// outlives the work, which takes the lock for each call of a function.
class GivenFormulas {
public:
  void add_built_in(const std::string& name) { given_.push_back({name}); }
  /// It takes a dictionary of the crack and a time, and returns an array.
  void add_function(const std::string& name, const nb::callable& function) {
    given_.push_back({name, function});
  }
  /// The settings have it as `table`.
  void add_table(const std::string& name, const Settings& settings) {
    given_.push_back({name, {}, settings});
  }

  /// Reads the tables. It needs no lock.
  [[nodiscard]] std::vector<FormulaChoice> choices(const std::vector<SweepAxis>& axes = {}) const;

private:
  struct Given {
    std::string name;
    nb::callable function{};
    std::optional<Settings> table{};
  };

  std::vector<Given> given_;
};

} // namespace fissura::python
