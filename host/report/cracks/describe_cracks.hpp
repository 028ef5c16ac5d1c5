#pragma once

#include "fissura/model/scenario.hpp"
#include "fissura/report/document.hpp"
#include "fissura/report/json.hpp"

namespace fissura {

/// A table of the cracks, and tables of their loads and flaws if they have more than one of each.
void describe_cracks(Document& document, const Scenario& scenario);

/// Every grain of a crack. Each K is the true one.
Json grains_json(const Scenario& scenario, const Crack& crack);

} // namespace fissura
