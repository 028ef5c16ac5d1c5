#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "fissura/model/load_history.hpp"
#include "fissura/physics/tables.hpp"

namespace fissura {

/// Some consecutive steps of one block of a history.
struct Span {
  std::size_t first = 0, rows = 0;
  /// The spans that it is made of. One at the bottom of the tree has none.
  std::size_t first_part = 0, parts = 0;
};

/// A tree for each block of a history. Each span joins four of the level below.
struct SpanTree {
  /// Level by level, from the bottom.
  std::vector<Span> spans;
  /// Where each level ends among them.
  std::vector<std::size_t> level_ends;
};

/// Whether a waiting tip has so many steps to go through that spans are worth having. A cycle that
/// is written out counts once.
bool needs_spans(const LoadHistory& history);

SpanTree build_span_tree(const LoadHistory& history);

/// The range of the factors on a crack's loads in each span.
std::vector<FactorRange> ranges_of_spans(const SpanTree& tree, const LoadHistory& history,
                                         const Crack& crack);

} // namespace fissura
