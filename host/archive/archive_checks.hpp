#pragma once

#include <filesystem>

#include "fissura/base/errors.hpp"
#include "fissura/model/scenario.hpp"

namespace fissura {

/// Throws InputError unless the results of a scenario can be archived as what they are, and read
/// back.
void check_archivable(const Scenario& scenario);

/// Where a run saves itself if something else has replaced its archive, and the error that says so.
std::filesystem::path name_aside(const std::filesystem::path& archive);
MachineError replaced_archive(const std::filesystem::path& archive);

} // namespace fissura
