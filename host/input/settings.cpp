#include "fissura/input/settings.hpp"

#include <algorithm>
#include <span>
#include <sstream>

#include <fmt/core.h>
#include <toml++/toml.h>

#include "fissura/base/format.hpp"
#include "fissura/base/whole_file.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

constexpr std::size_t largest_file = std::size_t{2} << 20;
constexpr std::size_t most_values = 200000;
constexpr int deepest = 16;
/// These take a file name, which is short for a table of keys with just `file`.
constexpr std::string_view keys_of_tables =
    " table record profile toughness_scale tests lifetimes draws ";

/// Just past the TOML string that opens at `start`, in single, double or tripled quotes.
std::size_t end_of_string(std::string_view text, std::size_t start) {
  const char quote = text[start];
  const bool tripled = text.substr(start, 3) == std::string(3, quote);
  const std::string closing(tripled ? 3 : 1, quote);
  std::size_t at = start + closing.size();
  while (at < text.size() && text.substr(at, closing.size()) != closing) {
    const bool escapes = quote == '"' && text[at] == '\\';
    at += escapes ? 2 : 1;
  }
  if (tripled) { // The string itself may end in quotes.
    return std::min(text.find_first_not_of(quote, at), text.size());
  }
  return std::min(at + 1, text.size());
}

/// Refuses what would exhaust the parser's stack or memory, before it sees it.
void check_size(std::string_view text, const std::string& file) {
  std::size_t values = 0;
  int brackets = 0;
  int dots = 0; // In the current key.
  for (std::size_t at = 0; at < text.size(); ++at) {
    switch (text[at]) {
    case '#':
      at = std::min(text.find('\n', at), text.size()) - 1;
      break;
    case '"':
    case '\'':
      at = end_of_string(text, at) - 1;
      break;
    case '[':
      ++values;
      ++brackets;
      break;
    case '{':
      ++brackets;
      break;
    case ']':
    case '}':
      --brackets;
      break;
    case '.': // The first may be a decimal point; each later one makes a table.
      if (++dots > 1) {
        ++values;
      }
      break;
    case '=':
    case ',':
      ++values;
      dots = 0;
      break;
    case '\n':
      dots = 0;
      break;
    default:
      break;
    }
    const auto here = [&] {
      return Location{file,
                      1 + static_cast<std::size_t>(std::ranges::count(text.substr(0, at), '\n'))};
    };
    if (brackets > deepest || dots > deepest) {
      throw InputError(here(), "nesting is past the limit of 16 levels; no key needs more than 4");
    }
    if (values > most_values) {
      throw InputError(here(), "past the limit of 200,000 values; keep long tables in CSV files");
    }
  }
}

Setting from_toml(const toml::node& node, std::string name, std::string path,
                  const std::string& file) {
  Setting setting;
  setting.name = std::move(name);
  setting.path = std::move(path);
  setting.where = {file, node.source().begin.line};
  if (const toml::table* table = node.as_table()) {
    for (const auto& [key, item] : *table) {
      const std::string own(key.str().substr(0, 100));
      setting.items.push_back(from_toml(item, std::string(key.str()),
                                        setting.path.empty() ? own : setting.path + "." + own,
                                        file));
    }
    std::ranges::stable_sort(setting.items, {},
                             [](const Setting& item) { return item.where.line; });
  } else if (const toml::array* array = node.as_array()) {
    setting.kind = Setting::Kind::list;
    for (const toml::node& item : *array) {
      setting.items.push_back(from_toml(item, "", setting.path, file));
    }
  } else if (node.is_string()) {
    setting.kind = Setting::Kind::text;
    setting.spelling = node.as_string()->get();
  } else if (node.is_boolean()) {
    setting.kind = Setting::Kind::flag;
    setting.value = node.as_boolean()->get() ? 1 : 0;
    setting.spelling = setting.value != 0 ? "true" : "false";
  } else if (node.is_integer()) {
    setting.kind = Setting::Kind::number;
    setting.value = static_cast<double>(node.as_integer()->get());
    setting.spelling = std::to_string(node.as_integer()->get());
  } else if (node.is_floating_point()) {
    setting.kind = Setting::Kind::number;
    setting.value = node.as_floating_point()->get();
    setting.spelling = fmt::format("{}", setting.value);
  } else {
    setting.fail("dates and clock times have no use here; write a duration like \"15 s\"");
  }
  return setting;
}

void relabel(Setting& setting, const std::string& path, const Location& where) {
  setting.path = path;
  setting.where = where;
  for (Setting& item : setting.items) {
    relabel(item, item.name.empty() ? path : path + "." + item.name, where);
  }
}

/// A TOML value, or else text that the shell has stripped of its quotes.
Setting read_value(const std::string& text, const Location& where) {
  check_size(text, where.file);
  try {
    return from_toml(*toml::parse("value = " + text).get("value"), "", "", where.file);
  } catch (const toml::parse_error&) {
    return {Setting::Kind::text, text};
  }
}

void assign(Setting& node, std::span<const std::string> keys, const Setting& value,
            const Location& where) {
  if (keys.empty()) {
    Setting replacement = value;
    replacement.name = node.name;
    relabel(replacement, node.path, where);
    node = std::move(replacement);
    return;
  }
  if (node.kind == Setting::Kind::list) {
    const auto named = std::ranges::find_if(node.items, [&](const Setting& item) {
      return item.has("name") && item.find("name")->spelling == keys[0];
    });
    const std::optional<std::uint64_t> number = parse_count(keys[0]);
    if (named != node.items.end() && keys.size() > 1) {
      assign(*named, keys.subspan(1), value, where);
    } else if (number && (*number == 0 || *number > node.items.size())) {
      throw InputError(where, fmt::format("{} has no entry {}; they are numbered from 1 to {}",
                                          node.path, *number, node.items.size()));
    } else if (number) {
      assign(node.items[*number - 1], keys.subspan(1), value, where);
    } else {
      for (Setting& item : node.items) {
        assign(item, keys, value, where);
      }
    }
    return;
  }
  if (node.kind == Setting::Kind::text && is_among(node.name, keys_of_tables)) {
    Setting file = node;
    file.name = "file";
    node = {.items = {file}, .name = node.name, .path = node.path, .where = node.where};
  }
  if (node.kind != Setting::Kind::table) {
    throw InputError(where, node.path + " is a value and has no keys; set it as a whole");
  }
  if (!node.has(keys[0])) {
    node.items.push_back({.name = keys[0],
                          .path = node.path.empty() ? keys[0] : node.path + "." + keys[0],
                          .where = where});
  }
  assign(*std::ranges::find(node.items, keys[0], &Setting::name), keys.subspan(1), value, where);
}

void add_once(std::vector<std::string>& texts, const std::string& text) {
  if (std::ranges::find(texts, text) == texts.end()) {
    texts.push_back(text);
  }
}

} // namespace

void ReadingLog::add_account(const std::string& text) { add_once(accounts, text); }

void ReadingLog::add_file(const std::filesystem::path& file) {
  std::error_code error;
  if (files.insert(std::filesystem::absolute(file, error)).second) {
    note_input(file);
  }
}

void ReadingLog::warn(const std::string& text) { add_once(warnings, text); }

void Settings::set(const std::string& assignment) {
  set_at(assignment, {"--set " + in_quotes(assignment)});
}

void Settings::set_at(const std::string& assignment, const Location& where) {
  const std::size_t equals = assignment.find('=');
  std::vector<std::string> keys;
  std::istringstream path(assignment.substr(0, equals));
  for (std::string key; std::getline(path, key, '.');) {
    keys.emplace_back(trimmed(key));
  }
  if (equals == std::string::npos || keys.empty() || keys.size() > deepest) {
    throw InputError(where, "write key=value, like material.growth.exponent=8");
  }
  assign(root, keys, read_value(std::string(trimmed(assignment.substr(equals + 1))), where), where);
}

std::string Settings::bytes_of(const std::filesystem::path& path, std::size_t most) const {
  if (const auto own = held.find(path.string()); own != held.end()) {
    return own->second->substr(0, most);
  }
  const std::unique_ptr<std::istream> stream = open_input(path);
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  std::string bytes(error ? 0 : std::min<std::size_t>(size, most), '\0');
  stream->read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  return bytes;
}

std::filesystem::path Settings::file(const Setting& name) const {
  if (held.contains(name.text())) {
    return name.text();
  }
  std::error_code error;
  for (const std::string& spelling : {name.text(), replace_all(name.text(), "\\", "/")}) {
    if (std::filesystem::exists(folder / spelling, error)) {
      log->add_file(folder / spelling);
      return folder / spelling;
    }
  }
  name.fail("there is no file " + printable((folder / name.text()).string()) +
            "; file names start from the scenario's folder");
}

Settings read_settings(LineReader lines, const std::filesystem::path& folder) {
  const std::string file = lines.where().file;
  std::string text;
  for (std::string_view line; lines.next(line);) {
    text.append(line).append("\n");
    if (text.size() > largest_file) {
      throw InputError(lines.where(), "past the limit of 2 MB; keep long tables in CSV files");
    }
  }
  check_size(text, file);
  try {
    Settings settings{from_toml(toml::parse(text), "", "", file), folder};
    if (lines.lettered_line() > 0) {
      settings.log->warn(fmt::format(
          "{}:{}: this text is not UTF-8, and {}; save the file as UTF-8", file,
          lines.lettered_line(),
          lines.unreadable_line() > 0 ? "its letters cannot be shown"
                                      : "its letters are right only if it is Windows-1252"));
    }
    return settings;
  } catch (const toml::parse_error& error) {
    throw InputError({file, error.source().begin.line},
                     printable(error.description()) +
                         "; write key = value, with text and quantities in straight double quotes, "
                         "like \"2 um\", and / in file names");
  }
}

Settings read_settings(const std::filesystem::path& file, const std::vector<std::string>& changes) {
  Settings settings = read_settings(LineReader(file), file.parent_path());
  settings.log->add_file(file);
  for (const std::string& change : changes) {
    settings.set(change);
  }
  return settings;
}

} // namespace fissura
