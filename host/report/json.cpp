#include "fissura/report/json.hpp"

#include <nlohmann/json.hpp>

namespace fissura {

Json::Json(double number) : text_(nlohmann::json(number).dump()) {}

Json::Json(std::string_view text)
    : text_(nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)) {}

Json Json::object(const Members& members) {
  Json object;
  object.text_ = "{}";
  return object.add(members);
}

Json& Json::add(const Members& members) {
  text_.pop_back();
  for (const auto& [key, value] : members) {
    text_.append(text_.size() > 1 ? ", " : "")
        .append(Json(key).text_)
        .append(": ")
        .append(value.text_);
  }
  text_ += "}";
  return *this;
}

} // namespace fissura
