#pragma once

#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fissura {

/// Without blanks at either end, no-break spaces and stray byte-order marks included.
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
std::string replace_all(std::string text, std::string_view from, std::string_view to);
/// For comparing names: in lower case, and without accents, blanks or punctuation. What changes a
/// name's meaning stays: subscripts, Greek and other letters, primes and stars.
std::string name_key(std::string_view text);
/// Whether it is one of these words, each of which stands between spaces.
bool is_among(std::string_view word, std::string_view words);
/// The choice that is a slip of the finger away, if there is one.
std::optional<std::string> nearest(std::string_view word, const std::vector<std::string>& choices);

enum class DecimalMark : std::uint8_t { point, comma };

/// The value of up to 15 digits with a small exponent, or NaN for any other text. Digits and power
/// of ten are then exact doubles, so one operation rounds correctly (Clinger).
double short_number(std::string_view text);

/// A finite number as C writes it. Inline, because large tables hold little else.
inline std::optional<double> plain_number(std::string_view text) {
  if (const double quick = short_number(text); !std::isnan(quick)) {
    return quick;
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

/// A finite number, with Fortran's exponents (`1.5D3`, `1.5-100`) and thousands in whole groups.
std::optional<double> parse_number(std::string_view text, DecimalMark mark = DecimalMark::point);

struct NumberAndUnit {
  double number;
  std::string unit; ///< As written, and empty if there is none.
};
/// The longest number that the text starts with, and what follows it.
std::optional<NumberAndUnit> split_number(std::string_view text);

/// A whole number up to 2^64 - 1, such as `1000000`, `1_000_000` or `1e6`, without rounding.
std::optional<std::uint64_t> parse_count(std::string_view text);

} // namespace fissura
