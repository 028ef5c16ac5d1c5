#pragma once

#include <cstdint>
#include <optional>
#include <string>

// How a table says that a specimen was only found broken. Headings are as `name_key` spells them.

namespace fissura {

enum class Fate : std::uint8_t {
  unsaid,
  measured,
  survived,
  found_broken, ///< By its value; since the last one that it survived, if that is given.
  between,      ///< The same, but that last value must be given.
};

/// None if the cell is no known word for any of them.
std::optional<Fate> fate_in(const std::string& cell);
/// Whether a cell says so wherever it stands. "Left" alone may be a side of the specimen.
bool tells_of_unseen_failure(const std::string& cell);

/// Whether a 1 under it marks left censoring, and a 0 says nothing.
bool heads_left_censoring(const std::string& heading);
/// Whether it may head the last value that was survived, or the first that was not.
bool may_head_lower_end(const std::string& heading);
bool may_head_upper_end(const std::string& heading);
/// Whether it names an upper end, whatever stands beside it.
bool heads_upper_end(const std::string& heading);

} // namespace fissura
