#include "archive_checks.hpp"

#include <set>

#include <fmt/core.h>
#include <unistd.h>

#include "fissura/base/format.hpp"
#include "fissura/base/require.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/model/json_text.hpp"

namespace fissura {
void check_archivable(const Scenario& scenario) {
  check_unconditioned(scenario);
  std::set<std::string> names;
  for (const Crack& crack : scenario.cracks) {
    const bool is_new = names.insert(crack.name).second;
    require(is_new && !crack.name.empty() && is_plain_utf8(crack.name),
            "an archive keeps cracks by name, and cannot take " + in_quotes(crack.name) +
                "; give each a name of its own, in UTF-8");
  }
}

std::filesystem::path name_aside(const std::filesystem::path& archive) {
  return std::filesystem::path(archive).replace_extension(fmt::format(".{}.h5", getpid()));
}

MachineError replaced_archive(const std::filesystem::path& archive) {
  return MachineError(
      fmt::format("{}: something else has replaced this archive during the run; this run is "
                  "saved as {}, so resume that",
                  archive.string(), name_aside(archive).string()));
}

} // namespace fissura
