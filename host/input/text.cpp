#include "fissura/input/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

namespace fissura {
namespace {

constexpr std::array<std::string_view, 5> wide_blanks{"\u00A0", "\u202F", "\u2009", "\uFEFF",
                                                      "\u200B"};

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// Takes the separators out of `1,234,567`. False if they do not mark whole thousands.
bool remove_groups(std::string& text, char group) {
  const std::string separators{group, ' ', '\''};
  const std::size_t start = text.starts_with('-') ? 1 : 0;
  const std::size_t first = text.find_first_not_of("0123456789", start);
  if (first == std::string::npos || separators.find(text[first]) == std::string::npos) {
    return text.find_first_of(separators) == std::string::npos;
  }
  if (first == start || first > start + 3 || text[start] == '0') {
    return false;
  }
  const char used = text[first];
  for (std::size_t at = first; at < text.size() && text[at] == used; at += 3) {
    text.erase(at, 1);
    if (std::min(text.find_first_not_of("0123456789", at), text.size()) != at + 3) {
      return false;
    }
  }
  return text.find_first_of(separators) == std::string::npos;
}

/// Each character of the first text of a pair, spaces apart, becomes the second.
std::string in_plain_letters(std::string key) {
  static constexpr auto spellings = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"à á â ã ä å À Á Â Ä Å ₐ", "a"},
       {"ç Ç č ꜀", "c"},
       {"é è ê ë ě É È Ê", "e"},
       {"í ì î ï Í ᵢ Ⅰ", "i"},
       {"Ⅱ", "ii"},
       {"Ⅲ", "iii"},
       {"ñ", "n"},
       {"ó ò ô õ ö Ó Ö", "o"},
       {"ú ù û ü ů Ú Ü", "u"},
       {"ś Ś", "s"},
       {"ß", "ss"},
       {"σ Σ", "sigma"},
       {"Δ δ ∆", "delta"},
       {"₀", "0"},
       {"₁", "1"},
       {"₂", "2"},
       {"₃", "3"},
       {"₄", "4"},
       {"′ ’", "'"},
       {"\u00A0 \u202F \u2009 \uFEFF \u200B \u3000 – — ‑ − · ° º “ ” « » ： （ ）", " "}});
  for (const auto& [letters, plain] : spellings) {
    for (std::size_t start = 0; start < letters.size();) {
      const std::size_t end = std::min(letters.find(' ', start), letters.size());
      key = replace_all(std::move(key), letters.substr(start, end - start), plain);
      start = end + 1;
    }
  }
  return key;
}

} // namespace

double short_number(std::string_view text) {
  static constexpr std::array<double, 23> powers{1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                 1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  std::size_t at = text.starts_with('-') ? 1 : 0;
  const auto add_digits = [&](std::uint64_t& number) {
    const std::size_t start = at;
    for (; at < text.size() && is_digit(text[at]); ++at) {
      number = 10 * number + static_cast<std::uint64_t>(text[at] - '0');
    }
    return static_cast<int>(at - start);
  };
  const auto skip = [&](char letter) {
    const bool found = at < text.size() && text[at] == letter;
    at += found ? 1 : 0;
    return found;
  };
  std::uint64_t digits = 0;
  const int wholes = add_digits(digits);
  const int decimals = skip('.') ? add_digits(digits) : 0;
  int power = -decimals;
  if (skip('e') || skip('E')) {
    const bool negative = !skip('+') && skip('-');
    std::uint64_t exponent = 0;
    if (const int length = add_digits(exponent); length == 0 || length > 3) {
      return NAN;
    }
    power += static_cast<int>(exponent) * (negative ? -1 : 1);
  }
  if (at != text.size() || wholes == 0 || wholes + decimals > 15 || std::abs(power) > 22) {
    return NAN;
  }
  const double scale = powers[static_cast<std::size_t>(std::abs(power))];
  const double size =
      power < 0 ? static_cast<double>(digits) / scale : static_cast<double>(digits) * scale;
  return text[0] == '-' ? -size : size;
}

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size() && !text.empty();) {
    before = text.size();
    text.remove_prefix(std::min(text.find_first_not_of(" \t\f\v"), text.size()));
    text.remove_suffix(text.size() - (text.find_last_not_of(" \t\f\v") + 1));
    if (text.empty() || ((text.front() | text.back()) & 0x80) == 0) {
      break;
    }
    for (const std::string_view blank : wide_blanks) {
      text.remove_prefix(text.starts_with(blank) ? blank.size() : 0);
      text.remove_suffix(text.ends_with(blank) ? blank.size() : 0);
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return lower;
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  std::size_t found = text.find(from);
  if (found == std::string::npos) {
    return text;
  }
  std::string result;
  std::size_t done = 0;
  for (; found != std::string::npos; found = text.find(from, done)) {
    result.append(text, done, found - done).append(to);
    done = found + from.size();
  }
  return result.append(text, done);
}

std::string name_key(std::string_view text) {
  std::string key = lower_case(text.substr(0, 256));
  if (std::ranges::any_of(key, [](char byte) { return (byte & 0x80) != 0; })) {
    key = in_plain_letters(key);
  }
  std::string kept;
  for (std::size_t at = 0; at < key.size(); ++at) {
    const char letter = key[at];
    const bool is_letter =
        is_digit(letter) || (letter >= 'a' && letter <= 'z') || (letter & 0x80) != 0;
    // An apostrophe or a star within a name is only punctuation.
    const bool is_mark =
        (letter == '\'' || letter == '*') && !kept.empty() && trimmed(key.substr(at + 1)).empty();
    if (is_letter || is_mark) {
      kept += letter;
    }
  }
  return kept;
}

bool is_among(std::string_view word, std::string_view words) {
  return !word.empty() && words.find(" " + std::string(word) + " ") != std::string_view::npos;
}

std::optional<std::string> nearest(std::string_view word, const std::vector<std::string>& choices) {
  const std::string typed = lower_case(word.substr(0, 64));
  std::optional<std::string> best;
  std::size_t least = typed.size() / 3 + 2;
  for (const std::string& choice : choices) {
    const std::string wanted = lower_case(choice.substr(0, 64));
    std::vector<std::size_t> edits(wanted.size() + 1);
    std::iota(edits.begin(), edits.end(), 0);
    for (const char letter : typed) {
      std::size_t diagonal = edits[0]++;
      for (std::size_t index = 0; index < wanted.size(); ++index) {
        const std::size_t replaced = diagonal + (letter == wanted[index] ? 0 : 1);
        diagonal = edits[index + 1];
        edits[index + 1] = std::min({replaced, diagonal + 1, edits[index] + 1});
      }
    }
    if (edits.back() < least) {
      least = edits.back();
      best = choice;
    }
  }
  return best;
}

std::optional<double> parse_number(std::string_view text, DecimalMark mark) {
  if (mark == DecimalMark::point) {
    if (const std::optional<double> value = plain_number(text)) {
      return value;
    }
  }
  text = trimmed(text);
  if (text.empty() || text.size() > 100 || text.find_first_of("0123456789") == std::string::npos) {
    return std::nullopt;
  }
  std::string plain(text.starts_with('+') && !text.starts_with("+-") ? text.substr(1) : text);
  if (std::ranges::any_of(plain, [](char byte) { return (byte & 0x80) != 0; })) {
    plain = replace_all(replace_all(replace_all(plain, "−", "-"), "–", "-"), "’", "'");
    for (const std::string_view blank : wide_blanks) {
      plain = replace_all(plain, blank, " ");
    }
  }
  if (!remove_groups(plain, mark == DecimalMark::point ? ',' : '.')) {
    return std::nullopt;
  }
  std::ranges::replace(plain, ',', '.');
  std::ranges::replace_if(
      plain, [](char letter) { return letter == 'D' || letter == 'd'; }, 'e');
  // Fortran drops the letter to make room for a third digit of exponent.
  const std::size_t sign = plain.find_last_of("+-");
  if (sign != std::string::npos && sign > 0 && sign + 4 == plain.size() &&
      is_digit(plain[sign - 1]) && plain[sign + 1] != '0' && plain.find('.') != std::string::npos) {
    plain.insert(sign, "e");
  }
  return plain_number(plain);
}

std::optional<NumberAndUnit> split_number(std::string_view text) {
  for (std::size_t digits = text.size(); digits > 0; --digits) {
    if (const std::optional<double> number = parse_number(text.substr(0, digits))) {
      return NumberAndUnit{*number, std::string(trimmed(text.substr(digits)))};
    }
  }
  return std::nullopt;
}

std::optional<std::uint64_t> parse_count(std::string_view text) {
  std::string digits = replace_all(lower_case(trimmed(text)), "_", "");
  if (digits.size() > 100 || !remove_groups(digits, ',') || !plain_number(digits)) {
    return std::nullopt;
  }
  double power = 0;
  if (const std::size_t letter = digits.find('e'); letter != std::string::npos) {
    power = parse_number(digits.substr(letter + 1)).value_or(0);
    digits.erase(letter);
  }
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    power -= static_cast<double>(digits.size() - point);
  }
  for (; power < 0 && digits.size() > 1 && digits.ends_with('0'); ++power) {
    digits.pop_back();
  }
  if (power < 0 || power > 20) {
    return std::nullopt;
  }
  digits.append(static_cast<std::size_t>(power), '0');
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), count);
  return error == std::errc() && end == digits.data() + digits.size() ? std::optional(count)
                                                                      : std::nullopt;
}

} // namespace fissura
