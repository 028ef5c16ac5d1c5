#pragma once

#include <filesystem>
#include <string>

#include "fissura/input/settings.hpp"

namespace fissura {

/// A TOML string.
std::string toml_text(const std::string& text);

/// One of the top sections of the settings as TOML, or nothing if it is not there. The files that
/// it names are renamed as they are seen from `folder`.
std::string copy_of_section(const Settings& settings, const std::string& name,
                            const std::filesystem::path& folder);

} // namespace fissura
