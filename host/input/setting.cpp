#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/settings.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

std::string suggestion(std::string_view word, const std::vector<std::string>& choices) {
  const std::optional<std::string> close = nearest(word, choices);
  return close ? "did you mean " + in_quotes(*close) + "?" : "write one of " + join(choices);
}

} // namespace

Location Setting::place() const {
  std::string found = printable(path);
  if (kind == Kind::text) {
    found += " = " + in_quotes(spelling);
  } else if (kind == Kind::number || kind == Kind::flag) {
    found += " = " + spelling;
  }
  if (found.empty()) {
    return where;
  }
  return {where.file.empty() ? found : where.text() + ": " + found};
}

void Setting::fail(const std::string& problem) const { throw InputError(place(), problem); }

void Setting::allow(const std::vector<std::string>& keys) const {
  if (kind != Kind::table) {
    fail("this must be a table, with keys among " + join(keys));
  }
  for (const Setting& item : items) {
    if (std::ranges::find(keys, item.name) == keys.end()) {
      item.fail("unknown key; " + suggestion(item.name, keys));
    }
  }
}

const Setting* Setting::find(std::string_view key) const {
  const auto found = std::ranges::find(items, key, &Setting::name);
  return kind != Kind::table || found == items.end() ? nullptr : &*found;
}

const Setting& Setting::need(std::string_view key, std::string_view example) const {
  const Setting* found = find(key);
  if (found == nullptr) {
    fail(fmt::format("the key {0} is missing; add one like {0} = {1}", key, example));
  }
  return *found;
}

const Setting& Setting::section(std::string_view key) const {
  const Setting* found = find(key);
  if (found == nullptr) {
    throw InputError(
        {where.file, std::max<std::size_t>(where.line, 1)},
        fmt::format("the section [{}{}{}] is missing; add it (`fissura example` has models)", path,
                    path.empty() ? "" : ".", key));
  }
  if (found->kind != Kind::table) {
    found->fail("this must be a section; write [" + found->path + "] above its keys");
  }
  return *found;
}

const Setting& Setting::one_of(const std::vector<std::string>& keys) const {
  const Setting* found = nullptr;
  for (const std::string& key : keys) {
    if (found != nullptr && has(key)) {
      find(key)->fail("there is also " + found->name + "; keep only one of " + join(keys));
    }
    found = has(key) ? find(key) : found;
  }
  if (found == nullptr) {
    fail("a key is missing; add one of " + join(keys));
  }
  return *found;
}

const std::string& Setting::text() const {
  if (kind != Kind::text) {
    fail("this must be text; put it in double quotes");
  }
  return spelling;
}

bool Setting::flag() const {
  if (kind != Kind::flag) {
    fail("write true or false, without quotes");
  }
  return value != 0;
}

std::uint64_t Setting::count(std::uint64_t least, std::uint64_t most) const {
  const std::optional<std::uint64_t> found =
      kind == Kind::number || kind == Kind::text ? parse_count(spelling) : std::nullopt;
  if (!found || *found < least || *found > most) {
    fail(fmt::format("write a whole number from {} to the limit of {}", least,
                     most == std::uint64_t{1} << 63 ? "2^63" : format_count(most)));
  }
  return *found;
}

double Setting::quantity(const Measure& measure, const Bounds& range) const {
  double result = value;
  if (kind == Kind::number && !std::isfinite(value)) {
    fail("this is not a finite number; write one that is " + std::string(range.words));
  }
  if (measure.dimension == Dimension{}) {
    if (kind != Kind::number) {
      fail("this must be a number; write it without quotes or unit");
    }
  } else if (kind == Kind::text || kind == Kind::number) {
    try {
      result = parse_quantity(spelling, measure);
    } catch (const InputError& error) {
      fail(error.what());
    }
  } else {
    fail(fmt::format("this must be a {}; write \"NUMBER UNIT\", in {}", measure.noun,
                     measure.choices));
  }
  if (!range.hold(result)) {
    fail("out of range; write a value that is " + std::string(range.words));
  }
  return result;
}

Unit Setting::unit(const Measure& measure) const {
  const std::string& written = text();
  try {
    return parse_unit(written, measure);
  } catch (const InputError& error) {
    fail(error.what());
  }
}

std::size_t Setting::choice(const std::vector<std::string>& choices) const {
  const std::string key = replace_all(name_key(text()), "center", "centre");
  const auto found = std::ranges::find(choices, key, name_key);
  if (found == choices.end()) {
    fail("unknown choice; " + suggestion(spelling, choices));
  }
  return static_cast<std::size_t>(found - choices.begin());
}

std::vector<const Setting*> Setting::each() const {
  if (kind != Kind::list) {
    return {this};
  }
  std::vector<const Setting*> all;
  for (const Setting& item : items) {
    all.push_back(&item);
  }
  return all;
}

double Setting::quantity(std::string_view key, const Measure& measure, const Bounds& range,
                         std::optional<double> fallback) const {
  if (fallback && !has(key)) {
    return *fallback;
  }
  const std::string example = measure.dimension == Dimension{}
                                  ? "NUMBER"
                                  : fmt::format("\"NUMBER UNIT\", in {}", measure.choices);
  return need(key, example).quantity(measure, range);
}

Unit Setting::unit_of(std::string_view key, const Measure& measure) const {
  return need(key, fmt::format("\"UNIT\", with the one that is meant, such as {}", measure.choices))
      .unit(measure);
}

double Setting::number(std::string_view key, const Bounds& range,
                       std::optional<double> fallback) const {
  return quantity(key, measures::none, range, fallback);
}

std::size_t Setting::choice(std::string_view key, const std::vector<std::string>& choices,
                            std::optional<std::size_t> fallback) const {
  return fallback && !has(key) ? *fallback
                               : need(key, "\"" + join(choices, "\" or \"") + "\"").choice(choices);
}

std::string Setting::text(std::string_view key, const std::string& fallback) const {
  return has(key) ? find(key)->text() : fallback;
}

} // namespace fissura
