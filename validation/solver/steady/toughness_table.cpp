#include "toughness_table.hpp"

#include <algorithm>
#include <queue>

namespace fissura {
namespace {

using Piece = ToughnessTable::Piece;

constexpr double tail_tolerance = 1e-11;
constexpr double negligible_tail = 1e-21;

double place_in(const Piece& piece, double k) {
  return (2 * k - piece.low - piece.high) / (piece.high - piece.low);
}

Piece fit_piece(const ToughnessLaw& law, double low, double high) {
  Piece piece{low, high, law.tails((low + high) / 2).above < 0.5};
  chebyshev::Series values{};
  for (std::size_t node = 0; node < chebyshev::points; ++node) {
    // An atom at the upper end is no part of the piece.
    const double k =
        std::min(std::lerp(low, high, chebyshev::node_share(node)), std::nextafter(high, low));
    values[node] = piece.upper ? law.tails(k).above : law.tails(k).below;
  }
  piece.least_tail = std::min(values.front(), values.back());
  piece.mass = std::abs(values.back() - values.front());
  piece.tail = chebyshev::fit(values);
  piece.slope = chebyshev::derivative(piece.tail);
  const double rounding = 2e-15 * piece.mass * high / (high - low);
  const double truncation =
      std::abs(piece.tail[chebyshev::points - 1]) + std::abs(piece.tail[chebyshev::points - 2]);
  piece.error = std::max(0.0, truncation - rounding);
  return piece;
}

bool is_accurate(const Piece& piece) {
  return piece.error <= tail_tolerance * piece.least_tail + negligible_tail;
}

/// The errors of pieces deep in a tail matter less than their ratios to the tail suggest.
double harm(const Piece& piece) { return piece.error / (piece.least_tail + 1e-6); }

} // namespace

double Piece::tail_at(double k) const { return chebyshev::evaluate(tail, place_in(*this, k)); }

double Piece::density(double k) const {
  return chebyshev::evaluate(slope, place_in(*this, k)) * (upper ? -2 : 2) / (high - low);
}

ToughnessTable::ToughnessTable(const ToughnessLaw& law) : law_(law), atoms_(law.atoms()) {
  const auto less_harmful = [](const Piece& one, const Piece& other) {
    return harm(one) < harm(other);
  };
  std::priority_queue<Piece, std::vector<Piece>, decltype(less_harmful)> rough(less_harmful);
  const auto add = [&](double low, double high) {
    const Piece piece = fit_piece(law, low, high);
    if (piece.mass > 0 && is_accurate(piece)) {
      pieces_.push_back(piece);
    } else if (piece.mass > 0) {
      rough.push(piece);
    }
  };
  const std::vector<double> marks = law.landmarks();
  highest_ = marks.back();
  for (std::size_t mark = 1; mark < marks.size(); ++mark) {
    add(marks[mark - 1], marks[mark]);
  }
  constexpr int most_splits = 200;
  for (int splits = 0; !rough.empty(); ++splits) {
    const Piece worst = rough.top();
    rough.pop();
    if (splits < most_splits) {
      add(worst.low, (worst.low + worst.high) / 2);
      add((worst.low + worst.high) / 2, worst.high);
    } else {
      pieces_.push_back(worst);
    }
  }
  std::ranges::sort(pieces_, {}, &Piece::low);

  // A density that is infinite at an end can hold real probability within a rounding error of it.
  if (atoms_.empty()) {
    const double first = law.tails(marks.front()).below;
    const double last = law.tails(std::nextafter(marks.back(), 0.0)).above;
    atoms_ = {{marks.front(), first}, {marks.back(), last}};
    std::erase_if(atoms_, [](const ToughnessAtom& atom) { return atom.probability < 1e-18; });
  }
}

Tails ToughnessTable::tails(double k) const {
  if (k >= highest_) {
    return {1, 0};
  }
  const auto piece = std::ranges::upper_bound(pieces_, k, {}, &Piece::high);
  if (piece == pieces_.end() || k < piece->low || (!piece->upper && piece->least_tail < 1e-9)) {
    return law_.tails(k);
  }
  const double tail =
      std::clamp(piece->tail_at(k), piece->least_tail, piece->least_tail + piece->mass);
  return piece->upper ? Tails::from_above(tail) : Tails::from_below(tail);
}

double ToughnessTable::relative_error(std::size_t grains) const {
  double worst = 0;
  for (const Piece& piece : pieces_) {
    worst = std::max(worst, piece.error / (piece.least_tail + 1 / static_cast<double>(grains)));
  }
  return 1e-10 + 4 * worst;
}

} // namespace fissura
