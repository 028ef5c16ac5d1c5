#include "archive_checks.hpp"

#include <set>

#include "fissura/base/format.hpp"
#include "fissura/base/require.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/model/scenario_json.hpp"

namespace fissura {
namespace {

/// A crack is found again by its name in the scenario's JSON, which keeps only UTF-8. HDF5 ends a
/// name at a zero byte.
bool is_kept_whole(const std::string& name) {
  const Scenario named{.cracks = {{.name = name}}};
  return !name.empty() && name.find('\0') == std::string::npos &&
         scenario_from_json(scenario_to_json(named)).cracks[0].name == name;
}

} // namespace

void check_archivable(const Scenario& scenario) {
  check_unconditioned(scenario);
  std::set<std::string> names;
  for (const Crack& crack : scenario.cracks) {
    const bool is_new = names.insert(crack.name).second;
    require(is_new && is_kept_whole(crack.name),
            "an archive keeps cracks by name, and cannot take " + in_quotes(crack.name) +
                "; give each a name of its own, in UTF-8");
  }
}

} // namespace fissura
