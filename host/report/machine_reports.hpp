#pragma once

#include "fissura/report/document.hpp"
#include "fissura/run/selftest.hpp"

namespace fissura {

Presentation present_devices();
Presentation present(const std::vector<SelftestResult>& results);

} // namespace fissura
