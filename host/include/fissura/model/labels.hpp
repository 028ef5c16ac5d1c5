#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "fissura/base/format.hpp"
#include "fissura/base/version.hpp"

namespace fissura {

/// What an archive says of how it came to be. None of it bears on a result.
struct Labels {
  std::vector<std::string> commands;       ///< Those that wrote to it, in order, and each once.
  std::map<std::string, std::string> tags; ///< The user's own, by name.

  /// A tag that both have takes the value of `later`.
  void add(const Labels& later);
  bool operator==(const Labels&) const = default;
};

/// What `validate` found, as the archive that it is of keeps it.
struct StoredVerdict {
  bool passed = false;
  std::string text;
  double false_alarm_rate = 0;
  std::uint64_t realisations = 0; ///< That it saw, which must be all that the archive holds.
  std::vector<double> p_values{}; ///< For a campaign, by point; NaN for one with no samples.
  std::string date = utc_now();
  std::string version = program_version();
};

/// From `NAME=TEXT`. Throws InputError for one that an archive could not keep as it is.
std::map<std::string, std::string> parse_tags(const std::vector<std::string>& assignments);
void check_tags(const std::map<std::string, std::string>& tags);

} // namespace fissura
