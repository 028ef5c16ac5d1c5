#include "require.hpp"

#include <fmt/core.h>

#include "fissura/base/errors.hpp"

namespace fissura {

void require(bool holds, std::string_view problem) {
  if (!holds) {
    throw InputError(std::string(problem));
  }
}

void require_within(std::string_view name, double value, const Bounds& range) {
  if (!range.hold(value)) {
    throw InputError(fmt::format("{} is {}; it must be {}", name, value, range.words));
  }
}

std::string item_name(std::string_view name, std::size_t index, std::string_view member) {
  return fmt::format("{}[{}]{}{}", name, index, member.empty() ? "" : ".", member);
}

void require_rising(std::string_view name, std::span<const double> values, Ties ties) {
  for (std::size_t index = 1; index < values.size(); ++index) {
    const double before = values[index - 1];
    const bool is_allowed_tie = ties == Ties::allowed && values[index] == before;
    if (!(values[index] > before || is_allowed_tie)) {
      throw InputError(fmt::format("{} is {}, after {}; put them in rising order{}",
                                   item_name(name, index), values[index], before,
                                   ties == Ties::refused ? ", each once" : ""));
    }
  }
}

void require_size(std::string_view name, std::size_t size, std::size_t wanted,
                  std::string_view one_for_each) {
  if (size != wanted) {
    throw InputError(fmt::format("{} has a size of {}; it needs {}, one for each {}", name, size,
                                 wanted, one_for_each));
  }
}

} // namespace fissura
