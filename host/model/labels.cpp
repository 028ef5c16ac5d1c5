#include "fissura/model/labels.hpp"

#include <algorithm>

#include "fissura/base/format.hpp"
#include "fissura/base/require.hpp"
#include "json_text.hpp"

namespace fissura {

void Labels::add(const Labels& later) {
  for (const std::string& command : later.commands) {
    if (std::ranges::find(commands, command) == commands.end()) {
      commands.push_back(command);
    }
  }
  for (const auto& [name, text] : later.tags) {
    tags[name] = text;
  }
}

void check_tags(const std::map<std::string, std::string>& tags) {
  constexpr std::size_t longest_name = 200;
  for (const auto& [name, text] : tags) {
    require(!name.empty() && name.size() <= longest_name && printable(name) == name &&
                is_plain_utf8(name),
            "the tag " + in_quotes(name) + " cannot be kept; give it a name of 1 to 200 letters");
    require(is_plain_utf8(text), "the text of the tag " + in_quotes(name) +
                                     " cannot be kept; write it in UTF-8, with no zero byte");
  }
}

std::map<std::string, std::string> parse_tags(const std::vector<std::string>& assignments) {
  std::map<std::string, std::string> tags;
  for (const std::string& assignment : assignments) {
    const std::size_t equals = assignment.find('=');
    require(equals != std::string::npos,
            "--tag " + in_quotes(assignment) + ": write NAME=TEXT, like batch=A7");
    require(tags.emplace(assignment.substr(0, equals), assignment.substr(equals + 1)).second,
            "--tag " + in_quotes(assignment) + ": this name is given twice; keep one");
  }
  check_tags(tags);
  return tags;
}

} // namespace fissura
