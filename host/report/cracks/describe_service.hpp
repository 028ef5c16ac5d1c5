#pragma once

#include "fissura/model/scenario.hpp"
#include "fissura/report/document.hpp"

namespace fissura {

/// A table of the first and last steps, with a column for each load's factor. It adds nothing if
/// every factor is 1 for ever.
void describe_service(Document& document, const Scenario& scenario);

} // namespace fissura
