#include "fissura/report/json.hpp"

#include "fissura/model/json_text.hpp"
#include <cmath>

namespace fissura {

Json::Json(double number)
    : text_(json_text(number)), lossless_(std::isfinite(number) ? text_
                                          : std::isnan(number)  ? "NaN"
                                          : number > 0          ? "Infinity"
                                                                : "-Infinity") {}

Json::Json(std::string_view text) : text_(json_text(text)), lossless_(text_) {}

Json Json::object(const Members& members) {
  Json object;
  object.text_ = object.lossless_ = "{}";
  return object.add(members);
}

void Json::append(const std::string& label, const Json& value) {
  const std::string start = (text_.size() > 2 ? ", " : "") + label;
  text_.insert(text_.size() - 1, start + value.text_);
  lossless_.insert(lossless_.size() - 1, start + value.lossless_);
}

Json& Json::add(const Members& members) {
  for (const auto& [key, value] : members) {
    append(json_text(std::string_view(key)) + ": ", value);
  }
  return *this;
}

} // namespace fissura
