#pragma once

#include "fissura/report/crack_reports.hpp"

// How far a case is from the limits of the paper's Annex C.

namespace fissura {

Paragraph slowest_in_words(const SumOverSlowest& slowest, const Growth& growth);
Json::Members slowest_json(const SumOverSlowest& slowest, const Growth& growth);

/// Both limits, for one crack. It is empty if the validation has neither.
Document levy_section(const Validation& validation, std::size_t crack);
Json levy_json(const Validation& validation);

/// Those of the two figures that there is something to draw for.
std::vector<Chart> levy_charts(const Validation& validation, std::size_t crack,
                               const CrackTally& tally);

} // namespace fissura
