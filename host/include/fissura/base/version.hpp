#pragma once

#include <string>

namespace fissura {

std::string program_version();
std::string program_commit();

} // namespace fissura
