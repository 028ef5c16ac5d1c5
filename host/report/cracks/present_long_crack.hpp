#pragma once

#include "fissura/analysis/long_crack.hpp"
#include "fissura/report/document.hpp"

namespace fissura {

/// A section with the effective toughness, and speed against K as a table.
Document describe_long_crack(const LongCrack& found);
Chart long_crack_chart(const LongCrack& found);
Json long_crack_json(const LongCrack& found);

} // namespace fissura
