#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "fissura/input/columns.hpp"

// How the readings of a column become the factor of a load.

namespace fissura {

/// What becomes of a negative factor, in the order of the choices of `negative`.
enum class Negatives : std::uint8_t { refuse, zero, keep };

/// A load that a record drives. Its factor is `(reading - zero) / reference`, or a constant.
struct RecordLoad {
  std::string name{};                  ///< Empty for the main load.
  std::optional<std::size_t> column{}; ///< None for a constant.
  double constant = 1;
  Unit unit{};
  double zero = 0;                 ///< The reading of factor 0, in SI.
  double reference = 1;            ///< From there to the reading of factor 1.
  bool reference_is_bare = false;  ///< A number in the column's own unit, whatever that is.
  bool reads_temperatures = false; ///< Whole ones, not their differences.
  Negatives negatives = Negatives::keep;
  bool negatives_are_stated = false;

  [[nodiscard]] double factor_at(double reading) const {
    return (unit.to_si(reading) - zero) / reference;
  }
  /// Where its keys go, for advice; nothing for the main load, whose keys are the record's.
  [[nodiscard]] std::string place_of_keys() const;
};

/// The quantity that the record's `reference` is of; a pure number if it is bare or absent.
Measure measure_of_main_load(const Setting& source);

/// The main load, from this column and the record's keys. It enters the table's account.
RecordLoad main_load_in(const Setting& source, TableReader& table, std::size_t column,
                        Negatives usual);

/// Those that the record's `factors` names, in its order. They enter the table's account.
std::vector<RecordLoad> take_added_loads(const Setting& source, TableReader& table);

} // namespace fissura
