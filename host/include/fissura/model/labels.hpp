#pragma once

#include <map>
#include <string>
#include <vector>

namespace fissura {

/// What an archive says of how it came to be. None of it bears on a result.
struct Labels {
  std::vector<std::string> commands;       ///< Those that wrote to it, in order, and each once.
  std::map<std::string, std::string> tags; ///< The user's own, by name.

  /// A tag that both have takes the value of `later`.
  void add(const Labels& later);
  bool operator==(const Labels&) const = default;
};

/// From `NAME=TEXT`. Throws InputError for one that an archive could not keep as it is.
std::map<std::string, std::string> parse_tags(const std::vector<std::string>& assignments);
void check_tags(const std::map<std::string, std::string>& tags);

} // namespace fissura
