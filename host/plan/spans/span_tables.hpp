#pragma once

#include <vector>

#include "span_tree.hpp"

namespace fissura {

struct SpanTables {
  SpanAxis axis;
  std::vector<SpanRecord> spans;
  std::vector<SpanEntries> entries;
  std::vector<QuantileSegment> distances;
};

/// `shared` has the kernels' steps.
SpanTables build_span_tables(const Scenario& scenario, const LoadHistory& history,
                             const SpanTree& tree, const CrackTables& shared);

} // namespace fissura
