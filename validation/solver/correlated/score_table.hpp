#pragma once

#include <span>
#include <vector>

#include "fissura/model/toughness.hpp"
#include "fissura/solver/steady/chebyshev.hpp"

namespace fissura {

/// The toughness `F⁻¹(Φ(z))` as polynomial pieces in the normal score z. They end wherever the law
/// has a corner or a jump, and an atom is a level piece.
class ScoreTable {
public:
  struct Piece {
    double low = 0, high = 0;
    chebyshev::Series series{};

    [[nodiscard]] double toughness_at(double score) const;
  };

  explicit ScoreTable(const ToughnessLaw& law);

  /// Those that hold some of this range, in rising order.
  [[nodiscard]] std::span<const Piece> pieces_in(double from, double to) const;

private:
  std::vector<Piece> pieces_;
};

} // namespace fissura
