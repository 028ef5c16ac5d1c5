#pragma once

#include <concepts>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace fissura {

/// A JSON value on its way out. Numbers that are not finite, and empty optionals, are null.
class Json {
public:
  using Members = std::vector<std::pair<std::string, Json>>;

  Json() = default;
  Json(double number);
  Json(std::string_view text);
  Json(const std::string& text) : Json(std::string_view(text)) {}
  Json(const char* text) : Json(std::string_view(text)) {}
  Json(bool flag) : text_(flag ? "true" : "false"), lossless_(text_) {}
  template <std::integral Whole>
  Json(Whole number) : text_(std::to_string(number)), lossless_(text_) {}
  template <class Value>
  Json(const std::optional<Value>& value) : Json(value ? Json(*value) : Json()) {}
  template <class Value>
  Json(const std::vector<Value>& values)
      : Json(list(values, [](const Value& value) { return value; })) {}

  static Json object(const Members& members);

  template <std::ranges::range Items, class Convert>
  static Json list(const Items& items, Convert&& convert) {
    Json all;
    all.text_ = all.lossless_ = "[]";
    for (const auto& item : items) {
      all.append("", Json(convert(item)));
    }
    return all;
  }

  /// Adds members to an object.
  Json& add(const Members& members);
  [[nodiscard]] const std::string& text() const { return text_; }

  /// The same with `Infinity` and `NaN` for those numbers, as Python reads them.
  [[nodiscard]] const std::string& lossless_text() const { return lossless_; }

private:
  /// Before the closing bracket.
  void append(const std::string& label, const Json& value);

  std::string text_ = "null";
  std::string lossless_ = "null";
};

} // namespace fissura
