#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace fissura {

/// Powers of the base quantities, doubled so that square roots are whole.
struct Dimension {
  int length = 0, force = 0, time = 0, temperature = 0, amount = 0, angle = 0;

  bool operator==(const Dimension&) const = default;
};

/// A kind of quantity, with the words that messages use for it.
struct Measure {
  Dimension dimension;
  std::string_view noun;
  std::string_view usual_unit;
};

namespace measures {
inline constexpr Measure none{{}, "pure number", ""};
inline constexpr Measure length{{.length = 2}, "length", "mm"};
inline constexpr Measure volume{{.length = 6}, "volume", "mm^3"};
inline constexpr Measure force{{.force = 2}, "force", "N"};
inline constexpr Measure time{{.time = 2}, "time", "s"};
inline constexpr Measure speed{{.length = 2, .time = -2}, "speed", "m/s"};
inline constexpr Measure diffusivity{{.length = 4, .time = -2}, "area per time", "um^2/h"};
inline constexpr Measure stress{{.length = -4, .force = 2}, "stress", "MPa"};
inline constexpr Measure intensity{{.length = -3, .force = 2}, "stress intensity", "MPa*m^0.5"};
inline constexpr Measure release_rate{{.length = -2, .force = 2}, "energy per area", "J/m^2"};
inline constexpr Measure temperature{{.temperature = 2}, "temperature", "K"};
inline constexpr Measure molar_energy{
    {.length = 2, .force = 2, .amount = -2}, "molar energy", "kJ/mol"};
inline constexpr Measure angle{{.angle = 2}, "angle", "deg"};
} // namespace measures

struct Unit {
  double size = 1; ///< In SI.
  Dimension dimension;
  double offset = 0; ///< Of degrees Celsius and Fahrenheit.

  [[nodiscard]] double to_si(double value) const;
};

/// A unit in any of its usual spellings and letter cases, of at most 64 bytes.
std::optional<Unit> parse_unit(std::string_view text);

/// These throw InputError, without a location, saying what to write instead.
Unit parse_unit(std::string_view text, const Measure& measure);
double parse_quantity(std::string_view text, const Measure& measure);

} // namespace fissura
