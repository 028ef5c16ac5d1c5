#pragma once

#include "fissura/analysis/formula_tables.hpp"
#include "options.hpp"

namespace fissura::cli {

/// Each is NAME, NAME=FILE or NAME={KEYS OF A TABLE}. What their tables have to say goes to `log`.
std::vector<FormulaChoice> formula_choices(const std::vector<std::string>& options,
                                           const std::shared_ptr<ReadingLog>& log,
                                           const std::vector<SweepAxis>& axes = {});

double time_factor_of(const OptionText& name, const Scenario& scenario);

} // namespace fissura::cli
