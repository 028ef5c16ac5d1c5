#include "archive_checks.hpp"

#include <set>

#include "fissura/base/format.hpp"
#include "fissura/base/require.hpp"
#include "fissura/model/checks.hpp"

namespace fissura {

void check_archivable(const Scenario& scenario) {
  check_unconditioned(scenario);
  std::set<std::string> names;
  for (const Crack& crack : scenario.cracks) {
    const bool is_new = names.insert(crack.name).second;
    require(is_new && !crack.name.empty() && printable(crack.name) == crack.name,
            "an archive keeps cracks by name, and cannot take " + in_quotes(crack.name) +
                "; give each a name of its own, in UTF-8 and without control characters");
  }
}

} // namespace fissura
