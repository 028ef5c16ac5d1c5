#include "span_tables.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "fissura/plan/plan_tables.hpp"
#include "span_curves.hpp"

namespace fissura {
namespace {

/// By the scenario's step. Longer spans come later, and take the place of their first parts. The
/// spans of single rows, if there are any, are numbered after those of the tree.
std::vector<std::int32_t> longest_spans(const SpanTree& tree, const LoadHistory& history,
                                        bool has_rows) {
  std::vector<std::int32_t> longest(history.steps().size(), no_span);
  if (has_rows) {
    std::iota(longest.begin(), longest.end() - 1, static_cast<std::int32_t>(tree.spans.size()));
  }
  for (std::size_t span = 0; span < tree.spans.size(); ++span) {
    longest[tree.spans[span].first] = static_cast<std::int32_t>(span);
  }
  return longest;
}

SpanRecord span_record(const Span& span, double highest_factor, const LoadHistory& history,
                       const std::vector<std::int32_t>& longest) {
  const std::size_t end = span.first + span.rows;
  return {.highest_factor = static_cast<float>(highest_factor),
          .rows = static_cast<std::int32_t>(span.rows),
          .next = history.block_of(span.first).holds(end) ? longest[end] : no_span,
          .first_part = span.parts > 0 ? static_cast<std::int32_t>(span.first_part) : no_span};
}

std::vector<SpanEntries> build_entries(const std::vector<std::int32_t>& longest,
                                       const CrackTables& shared) {
  constexpr std::size_t each = std::size(SpanEntries{}.of_step);
  const auto steps = static_cast<std::size_t>(shared.steps.size);
  std::vector<SpanEntries> entries(steps / each + 1);
  for (std::size_t step = 0; step < steps; ++step) {
    entries[step / each].of_step[step % each] =
        longest[own_step(shared, static_cast<std::int32_t>(step))];
  }
  return entries;
}

/// One that is missing gives so long a distance that the tip goes on to the span's parts.
QuantileSegment kernel_cubic(const SpanCubic& cubic) {
  constexpr float endless = 1e30F;
  if (!cubic) {
    return {endless, 0, 0, 0};
  }
  const auto [c0, c1, c2, c3] = *cubic;
  return {static_cast<float>(c0), static_cast<float>(c1), static_cast<float>(c2),
          static_cast<float>(c3)};
}

QuantileSegment kernel_piece(const CurvePiece& piece) {
  return kernel_cubic({{piece.c0, piece.c1, piece.c2, piece.start}});
}

void add_distances(const SpanCurves& curves, SpanTables& tables) {
  const auto to_distances = std::back_inserter(tables.distances);
  for (std::size_t span = 0; span < tables.spans.size(); ++span) {
    const std::size_t first = tables.distances.size();
    std::ranges::transform(curves.cubics_of(span), to_distances, kernel_cubic);
    std::ranges::transform(curves.pieces_of(span), to_distances, kernel_piece);
    tables.spans[span].first_cubic = static_cast<std::int32_t>(first);
    tables.spans[span].cubics = static_cast<float>(tables.distances.size() - first);
  }
}

/// A level row is tried as a span too, which costs less than a move. Its curve is its duration.
void add_rows(const SpanTree& tree, const LoadHistory& history,
              const std::vector<std::int32_t>& longest, SpanTables& tables) {
  for (std::size_t span = 0; span < tree.level_ends[0]; ++span) {
    tables.spans[span].first_part =
        static_cast<std::int32_t>(tree.spans.size() + tree.spans[span].first);
  }
  std::map<float, std::int32_t> cubic_of_duration;
  tables.spans.reserve(tree.spans.size() + history.steps().size());
  for (std::size_t row = 0; row + 1 < history.steps().size(); ++row) {
    const ServiceStep& step = history.steps()[row];
    const auto log_duration = static_cast<float>(std::log2(step.duration * step.pace));
    const auto [cubic, is_new] = cubic_of_duration.try_emplace(
        log_duration, static_cast<std::int32_t>(tables.distances.size()));
    if (is_new) {
      tables.distances.push_back({log_duration, 0, 0, 0});
    }
    SpanRecord& record =
        tables.spans.emplace_back(span_record({row, 1}, step.factor, history, longest));
    record.first_cubic = cubic->second;
    record.cubics = 1;
  }
}

} // namespace

SpanTables build_span_tables(const Scenario& scenario, const LoadHistory& history,
                             const SpanTree& tree, const CrackTables& shared) {
  const bool has_rows = !is_summed(shared.walk);
  const SpeedRange range(scenario, history);
  const std::vector<std::int32_t> longest = longest_spans(tree, history, has_rows);
  const std::vector<FactorRange> factors = ranges_of_spans(tree, history, Crack{});
  SpanTables tables{range.axis(), {}, build_entries(longest, shared), {}};
  tables.axis.has_pieces = needs_pieces(scenario.material.growth) ? 1 : 0;
  for (std::size_t span = 0; span < tree.spans.size(); ++span) {
    tables.spans.push_back(span_record(tree.spans[span], factors[span].high[0], history, longest));
  }
  if (std::ranges::any_of(scenario.cracks,
                          [](const Crack& crack) { return crack.loads.empty(); })) {
    add_distances(SpanCurves(tree, factors, history, scenario.material.growth, range), tables);
  }
  if (has_rows) {
    add_rows(tree, history, longest, tables);
  }
  return tables;
}

} // namespace fissura
