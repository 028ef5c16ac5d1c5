#pragma once

#include <vector>

#include "chebyshev.hpp"
#include "fissura/model/toughness.hpp"

namespace fissura {

/// A toughness law as atoms and polynomial pieces. That gives every law a density, and makes one
/// with deflection as quick to evaluate as any other. The law must outlive it.
class ToughnessTable {
public:
  /// Over a piece, the series is that of the smaller tail, which so keeps its relative precision.
  struct Piece {
    double low = 0, high = 0;
    bool upper = false; ///< Whether that is the upper tail.
    double least_tail = 0, mass = 0;
    double error = 0; ///< Absolute, beyond what rounding explains.
    chebyshev::Series tail{}, slope{};

    [[nodiscard]] double tail_at(double k) const;
    [[nodiscard]] double density(double k) const;
  };

  explicit ToughnessTable(const ToughnessLaw& law);

  [[nodiscard]] Tails tails(double k) const;
  /// In rising order, and only those that hold some probability.
  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] const std::vector<ToughnessAtom>& atoms() const { return atoms_; }
  /// How far the table can move the probability of crossing so many grains, relatively.
  [[nodiscard]] double relative_error(std::size_t grains) const;

private:
  const ToughnessLaw& law_;
  double highest_ = 0; ///< Under 1e-24 of the grains are tougher.
  std::vector<Piece> pieces_;
  std::vector<ToughnessAtom> atoms_;
};

} // namespace fissura
