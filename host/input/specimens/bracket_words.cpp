#include "bracket_words.hpp"

#include <algorithm>
#include <initializer_list>

#include "fissura/input/text.hpp"
#include "outcomes.hpp"

namespace fissura {
namespace {

bool holds_any(const std::string& key, std::initializer_list<std::string_view> phrases) {
  return std::ranges::any_of(
      phrases, [&](std::string_view phrase) { return key.find(phrase) != std::string::npos; });
}

bool starts_or_ends_with(const std::string& key, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(
      words, [&](std::string_view word) { return key.starts_with(word) || key.ends_with(word); });
}

bool is_less_than_sign(const std::string& cell) { return is_among(cell, " < <= ≤ ⩽ "); }

} // namespace

std::optional<Fate> fate_in(const std::string& cell) {
  const std::string key = name_key(cell);
  if (cell.empty()) {
    return Fate::unsaid;
  }
  if (is_less_than_sign(cell) ||
      is_among(key, " l left leftcensored foundbroken foundfailed alreadybroken alreadyfailed "
                    "foundalreadybroken censureagauche linkszensiert ")) {
    return Fate::found_broken;
  }
  if (is_among(key, " i interval intervalcensored censureparintervalle intervallzensiert ")) {
    return Fate::between;
  }
  if (cell == "=" || is_among(key, " e exact ")) {
    return Fate::measured;
  }
  if (is_among(cell, " > >= ≥ + ") || key == "r") {
    return Fate::survived;
  }
  if (const std::optional<bool> survived = survival_in(cell)) {
    return *survived ? Fate::survived : Fate::measured;
  }
  return std::nullopt;
}

bool tells_of_unseen_failure(const std::string& cell) {
  return is_less_than_sign(cell) ||
         holds_any(name_key(cell),
                   {"leftcens", "intervalcens", "foundbroken", "foundfailed", "foundcracked",
                    "alreadybroken", "alreadyfailed", "brokebefore", "failedbefore", "brokenbefore",
                    "brokebetween", "failedbetween", "betweeninspections", "brokeovernight",
                    "failedovernight", "censureagauche", "censureparintervalle", "linkszensiert",
                    "intervallzensiert"});
}

bool heads_left_censoring(const std::string& heading) {
  return holds_any(heading, {"leftcens", "censoredleft", "censureagauche", "linkszensiert"});
}

bool may_head_lower_end(const std::string& heading) {
  return holds_any(heading, {"lower", "survived", "intact", "unbroken", "previous", "lastok",
                             "lastgood", "lastpass", "lastheld", "lastinspect", "lastcheck",
                             "lastseen", "inferieur", "untere"}) ||
         starts_or_ends_with(heading, {"start", "from", "left", "low"}) ||
         is_among(heading, " lo lb min after since begin t0 t1 time1 von ");
}

bool may_head_upper_end(const std::string& heading) {
  return heads_upper_end(heading) || starts_or_ends_with(heading, {"end", "right", "high"}) ||
         is_among(heading, " to hi ub max until before stop t1 t2 time2 bis ");
}

bool heads_upper_end(const std::string& heading) {
  return holds_any(heading, {"upper", "foundbroken", "foundfailed", "firstbroken", "firstfailed",
                             "brokenby", "failedby", "superieur", "obere"});
}

} // namespace fissura
