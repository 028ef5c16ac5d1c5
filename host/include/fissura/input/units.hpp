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
  std::string_view choices{}; ///< For advice, which lists units and never picks one.
};

namespace measures {
inline constexpr Measure none{{}, "pure number", "", "- or %"};
inline constexpr Measure length{{.length = 2}, "length", "mm", "m, cm, mm, um, nm, in or ft"};
inline constexpr Measure area{{.length = 4}, "area", "mm^2", "m^2, cm^2, mm^2, um^2 or in^2"};
inline constexpr Measure volume{{.length = 6}, "volume", "mm^3", "m^3, cm^3, mm^3, um^3 or in^3"};
inline constexpr Measure force{{.force = 2}, "force", "N", "N, mN, kN, kgf, gf or lbf"};
inline constexpr Measure time{{.time = 2}, "time", "s", "ms, s, min, h, days or years"};
inline constexpr Measure speed{
    {.length = 2, .time = -2}, "speed", "m/s", "m/s, mm/s, um/s, mm/min or um/h"};
inline constexpr Measure diffusivity{
    {.length = 4, .time = -2}, "area per time", "um^2/h", "m^2/s, um^2/s or um^2/h"};
inline constexpr Measure stress{
    {.length = -4, .force = 2}, "stress", "MPa", "Pa, kPa, MPa, GPa, psi or ksi"};
inline constexpr Measure stress_rate{{.length = -4, .force = 2, .time = -2},
                                     "stress rate",
                                     "MPa/s",
                                     "Pa/s, MPa/s, MPa/min or ksi/s"};
inline constexpr Measure fatigue_constant{{.length = -8, .force = 4, .time = 2},
                                          "stress squared times time",
                                          "MPa^2*s",
                                          "Pa^2*s, MPa^2*s or MPa^2*h"};
inline constexpr Measure intensity{{.length = -3, .force = 2},
                                   "stress intensity",
                                   "MPa*m^0.5",
                                   "Pa*m^0.5, MPa*m^0.5, MPa*mm^0.5 or ksi*in^0.5"};
inline constexpr Measure release_rate{
    {.length = -2, .force = 2}, "energy per area", "J/m^2", "J/m^2, kJ/m^2, N/mm or lbf/in"};
inline constexpr Measure temperature{{.temperature = 2}, "temperature", "K", "K, °C or °F"};
inline constexpr Measure molar_energy{
    {.length = 2, .force = 2, .amount = -2}, "molar energy", "kJ/mol", "J/mol or kJ/mol"};
inline constexpr Measure angle{{.angle = 2}, "angle", "deg", "deg or rad"};
} // namespace measures

struct Unit {
  double size = 1; ///< In SI.
  Dimension dimension;
  double offset = 0; ///< Of degrees Celsius and Fahrenheit.

  [[nodiscard]] double to_si(double value) const;
};

/// A unit in any of its usual spellings and letter cases, of at most 64 bytes.
std::optional<Unit> parse_unit(std::string_view text);

/// The same where the quantity is known: a load in kg or g is then the weight of that mass.
std::optional<Unit> parse_unit_for(std::string_view text, const Measure& measure);

/// These throw InputError, without a location, saying what to write instead.
Unit parse_unit(std::string_view text, const Measure& measure);
double parse_quantity(std::string_view text, const Measure& measure);

} // namespace fissura
