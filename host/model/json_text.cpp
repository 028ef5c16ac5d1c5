#include "json_text.hpp"

#include <nlohmann/json.hpp>

namespace fissura {

std::string json_text(double number) { return nlohmann::json(number).dump(); }

std::string json_text(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string as_utf8(std::string_view text) { return nlohmann::json::parse(json_text(text)); }

bool is_plain_utf8(std::string_view text) {
  return text.find('\0') == std::string_view::npos && as_utf8(text) == text;
}

} // namespace fissura
