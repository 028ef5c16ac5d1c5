#include "fissura/report/json.hpp"

#include "fissura/model/json_text.hpp"

namespace fissura {

Json::Json(double number) : text_(json_text(number)) {}

Json::Json(std::string_view text) : text_(json_text(text)) {}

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
