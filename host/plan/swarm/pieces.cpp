#include "pieces.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/plan/cubic_fit.hpp"

namespace fissura::swarm {
namespace {

void add_pieces(const std::function<double(double)>& function, double from, double to,
                double tolerance, std::span<const double> breaks, std::vector<Piece>& pieces) {
  constexpr double inset = 1e-12; // Keeps each end on its own side of a jump.
  constexpr double narrowest = 1e-8;
  const double width = to - from;
  if (width < narrowest) {
    pieces.push_back({from, function(from + width / 2), 0, 0, 0});
    return;
  }
  const auto at = [&](double share) {
    return function(std::lerp(from + inset, to - inset, share));
  };
  const auto [c0, c1, c2, c3] = fit_cubic(at);
  const Piece piece{from, c0, c1 / width, c2 / (width * width), c3 / (width * width * width)};
  const auto fits = [&](double share) {
    return std::abs(piece.after(share * width) - at(share)) <= tolerance;
  };
  if (fits(1.0 / 8) && fits(1.0 / 2) && fits(7.0 / 8)) {
    pieces.push_back(piece);
    return;
  }
  const auto first = std::ranges::upper_bound(breaks, from + narrowest);
  const auto end = std::ranges::lower_bound(breaks, to - narrowest);
  const double cut = first < end ? first[(end - first) / 2] : from + width / 2;
  add_pieces(function, from, cut, tolerance, breaks, pieces);
  add_pieces(function, cut, to, tolerance, breaks, pieces);
}

} // namespace

std::vector<Piece> fit_pieces(const std::function<double(double)>& function, double from, double to,
                              double tolerance, std::span<const double> breaks) {
  std::vector<Piece> pieces;
  add_pieces(function, from, to, tolerance, breaks, pieces);
  pieces.push_back({to, pieces.back().after(to - pieces.back().start), 0, 0, 0});
  return pieces;
}

} // namespace fissura::swarm
