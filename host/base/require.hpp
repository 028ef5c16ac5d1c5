#pragma once

#include <cfloat>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "fissura/base/bounds.hpp"

// Checks on what a caller has filled in by hand. Each throws an InputError that names the member
// as C++ spells it, its value, and what would do. The readers check a file's values against the
// same Bounds first, since they alone know its line.

namespace fissura {

namespace bounds {
inline constexpr Bounds finite{-DBL_MAX, DBL_MAX, "a finite number"};
inline constexpr Bounds finite_positive{DBL_MIN, DBL_MAX, "finite, and above 0"};
inline constexpr Bounds at_least_one{1, DBL_MAX, "1 or more"};
inline constexpr Bounds poisson_ratio{-0.999, 0.5, "from -1 to 0.5"};
} // namespace bounds

/// `problem` gives the cause and the remedy.
void require(bool holds, std::string_view problem);

void require_within(std::string_view name, double value, const Bounds& range);

/// The same for a count.
inline void require_count(std::string_view name, std::size_t count, const Bounds& range) {
  require_within(name, static_cast<double>(count), range);
}

/// The same for a value that may be left out.
inline void require_if_given(std::string_view name, std::optional<double> value,
                             const Bounds& range) {
  if (value) {
    require_within(name, *value, range);
  }
}

/// "name[index]", or with a member "name[index].member".
std::string item_name(std::string_view name, std::size_t index, std::string_view member = {});

/// For a list of numbers, or with `member` and `value_of` for one member of each item.
template <class Items, class Projection = std::identity>
void require_each(std::string_view name, const Items& items, const Bounds& range,
                  std::string_view member = {}, Projection value_of = {}) {
  for (std::size_t index = 0; index < items.size(); ++index) {
    if (const double value = std::invoke(value_of, items[index]); !range.hold(value)) {
      require_within(item_name(name, index, member), value, range);
    }
  }
}

enum class Ties : bool { refused, allowed };

void require_rising(std::string_view name, std::span<const double> values, Ties ties);

/// For a list that has an entry for each entry of another.
void require_size(std::string_view name, std::size_t size, std::size_t wanted,
                  std::string_view one_for_each);

/// For an enumeration that counts from 0 to `last`, and that no `switch` would refuse.
template <class Kind> void require_kind(std::string_view name, Kind kind, Kind last) {
  require(kind <= last, std::string(name) + " is a number that stands for no kind; give a name");
}

} // namespace fissura
