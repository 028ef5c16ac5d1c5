#include "span_tree.hpp"

#include <algorithm>

namespace fissura {
namespace {

constexpr std::size_t parts_of_a_span = 4;
// Chosen, not derived. Up to so many steps cost less one by one, and more spans fill the cache.
constexpr std::size_t most_steps_without_spans = 64;
constexpr std::size_t most_bottom_spans = 1 << 16;

/// The spans of one block in one level.
struct Siblings {
  std::size_t first = 0, end = 0;
};

Siblings add_bottom_spans(const LoadHistory& history, const LoadHistory::Block& block,
                          std::vector<Span>& spans) {
  const std::size_t steps = history.steps().size();
  const std::size_t rows = std::max(parts_of_a_span, steps / most_bottom_spans + 1);
  const std::size_t end = std::min(block.first + block.size, steps - 1); // The last has no end.
  const std::size_t first_span = spans.size();
  for (std::size_t first = block.first; first < end; first += rows) {
    spans.push_back({first, std::min(rows, end - first)});
  }
  return {first_span, spans.size()};
}

Siblings join_spans(Siblings parts, std::vector<Span>& spans) {
  const std::size_t first_span = spans.size();
  for (std::size_t part = parts.first; part < parts.end; part += parts_of_a_span) {
    const std::size_t count = std::min(parts_of_a_span, parts.end - part);
    const std::size_t first = spans[part].first;
    const Span last = spans[part + count - 1];
    spans.push_back({first, last.first + last.rows - first, part, count});
  }
  return {first_span, spans.size()};
}

} // namespace

bool needs_spans(const LoadHistory& history) {
  std::size_t steps = history.steps().size();
  if (steps > most_steps_without_spans && steps <= limits::service_steps && !history.has_cycles()) {
    steps = 0;
    for (const Repetition& cycle : history.written_cycles()) {
      steps += cycle.period;
    }
  }
  return steps > most_steps_without_spans;
}

SpanTree build_span_tree(const LoadHistory& history) {
  SpanTree tree;
  std::vector<Siblings> level;
  for (const LoadHistory::Block& block : history.blocks()) {
    level.push_back(add_bottom_spans(history, block, tree.spans));
  }
  while (!level.empty()) {
    tree.level_ends.push_back(tree.spans.size());
    std::erase_if(level, [](Siblings spans) { return spans.end - spans.first <= 1; });
    for (Siblings& spans : level) {
      spans = join_spans(spans, tree.spans);
    }
  }
  return tree;
}

std::vector<FactorRange> ranges_of_spans(const SpanTree& tree, const LoadHistory& history,
                                         const Crack& crack) {
  std::vector<FactorRange> ranges;
  ranges.reserve(tree.spans.size());
  for (const Span& span : tree.spans) {
    FactorRange range;
    for (std::size_t row = 0; row < span.rows && span.parts == 0; ++row) {
      range.include(factors_on(crack, history.steps()[span.first + row]));
    }
    for (std::size_t part = span.first_part; part < span.first_part + span.parts; ++part) {
      range.include(StepFactors{ranges[part].low, ranges[part].high});
    }
    ranges.push_back(range);
  }
  return ranges;
}

} // namespace fissura
