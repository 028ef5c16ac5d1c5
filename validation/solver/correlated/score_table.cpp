#include "score_table.hpp"

#include <algorithm>

#include "fissura/base/progress.hpp"

namespace fissura {
namespace {

/// The series is fitted over this share of a piece, since at its very ends the toughness may jump.
constexpr double fitted_share = 1 - 1e-5;

/// Rising, over more than any grid spans.
std::vector<double> breaks_in_score(const ToughnessLaw& law) {
  constexpr int furthest = 14;
  constexpr int pieces_in_unit = 2;
  constexpr double same = 1e-9;
  std::vector<double> breaks;
  for (int step = -furthest * pieces_in_unit; step <= furthest * pieces_in_unit; ++step) {
    breaks.push_back(static_cast<double>(step) / pieces_in_unit);
  }
  for (const double mark : law.landmarks()) {
    for (const double toughness : {std::nextafter(mark, 0.0), mark}) {
      if (const double score = normal_score(law.tails(toughness)); std::abs(score) < furthest) {
        breaks.push_back(score);
      }
    }
  }
  std::ranges::sort(breaks);
  const auto are_same = [](double one, double other) { return std::abs(other - one) < same; };
  breaks.erase(std::unique(breaks.begin(), breaks.end(), are_same), breaks.end());
  return breaks;
}

} // namespace

double ScoreTable::Piece::toughness_at(double score) const {
  return chebyshev::evaluate(series, (2 * score - low - high) / (fitted_share * (high - low)));
}

ScoreTable::ScoreTable(const ToughnessLaw& law) {
  const std::vector<double> breaks = breaks_in_score(law);
  for (std::size_t next = 1; next < breaks.size(); ++next) {
    check_in();
    Piece& piece = pieces_.emplace_back(Piece{breaks[next - 1], breaks[next]});
    chebyshev::Series values{};
    for (std::size_t node = 0; node < chebyshev::points; ++node) {
      const double share = 0.5 + fitted_share * (chebyshev::node_share(node) - 0.5);
      values[node] = law.quantile(normal_tails(std::lerp(piece.low, piece.high, share)));
    }
    // An atom keeps its last bit, which may decide whether it breaks at once.
    piece.series =
        values.front() == values.back() ? chebyshev::Series{values[0]} : chebyshev::fit(values);
  }
}

std::span<const ScoreTable::Piece> ScoreTable::pieces_in(double from, double to) const {
  return {std::ranges::upper_bound(pieces_, from, {}, &Piece::high),
          std::ranges::lower_bound(pieces_, to, {}, &Piece::low)};
}

} // namespace fissura
