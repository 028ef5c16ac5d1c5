#include "fissura/job/stored_scenario.hpp"

#include "fissura/model/scenario_json.hpp"

namespace fissura {

Settings open_scenario(const RunPlace& place, const std::vector<std::string>& changes) {
  if (!place.point && !is_hdf5_file(place.path)) {
    return read_settings(place.path, changes);
  }
  Settings settings{
      .folder = place.path.parent_path(),
      .stored = std::make_shared<const std::string>(scenario_to_json(read_stored_scenario(place)))};
  settings.log->add_file(place.path);
  for (const std::string& change : changes) {
    settings.set(change);
  }
  return settings;
}

} // namespace fissura
