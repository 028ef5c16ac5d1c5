#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "fissura/input/settings.hpp"

namespace fissura {

struct RecordRow {
  double time = 0;     ///< In seconds, from any origin.
  double duration = 0; ///< For which it holds.
  double factor = NAN;
  double temperature = NAN; ///< NaN if the record has none.
  std::size_t line = 0;
  std::vector<double> added{}; ///< The factors on `LoadRecord::added_loads`.

  /// Load 0 is the main one, and the added ones follow.
  [[nodiscard]] std::size_t load_count() const { return 1 + added.size(); }
  [[nodiscard]] double factor_on(std::size_t load) const {
    return load == 0 ? factor : added[load - 1];
  }
  double& factor_on(std::size_t load) { return load == 0 ? factor : added[load - 1]; }
};

/// Whether a row's readings hold until the next row, or go linearly to those of that.
enum class Interpolation : bool { step, linear };

/// A record of load against time, in order of time. Every row has a duration above 0, but in a
/// linear record: there a row with none only ends a line, before a jump or at the very end.
struct LoadRecord {
  std::string file;
  std::vector<RecordRow> rows;
  std::string to_ignore_temperature; ///< The key that leaves its temperatures out, for advice.
  std::vector<std::string> added_loads{};
  Interpolation interpolation = Interpolation::step;

  [[nodiscard]] bool is_linear() const { return interpolation == Interpolation::linear; }
};

/// What the rest of the scenario means for its records.
struct RecordTerms {
  std::vector<std::string> added_loads{};
  bool has_temperature_law = false;

  [[nodiscard]] bool has_added_loads() const { return !added_loads.empty(); }
};

/// What follows a record: another step, or nothing, so that its last row holds for ever.
enum class StepPlace : bool { before_last, last };

inline constexpr Bounds service_temperatures{1, 1e4, "from 1 K to 10,000 K"};

/// `source` is a file name, or a table of keys. docs/records.md has the rules. The caller
/// checks the names in `factors`.
LoadRecord read_load_record(const Settings& settings, const Setting& source, StepPlace place,
                            const RecordTerms& terms = {});

} // namespace fissura
