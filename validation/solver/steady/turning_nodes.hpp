#pragma once

#include <complex>
#include <vector>

#include "crossing_rule.hpp"

// The few loops that take most of the solver's time are also compiled for wider vectors.
#if defined(__x86_64__) && !defined(__clang__)
#define FISSURA_WIDE_TOO __attribute__((target_clones("avx2", "default")))
#else
#define FISSURA_WIDE_TOO
#endif

namespace fissura {

/// `Σ probability (exp(-s_k time) - base)` over the nodes of a crossing law, for one term k after
/// another. From term to term each node's share turns by a fixed angle, which spares the sines.
class TurningNodes {
public:
  TurningNodes(const CrossingLaw& law, const Window& window, double base);

  /// Goes to any term. It starts at 0.
  void seek(std::size_t term);
  /// The sum at this term, after which it goes on to the next.
  std::complex<double> next();

private:
  const CrossingLaw& law_;
  double period_, damping_, base_;
  std::vector<double> real_, imaginary_;
  std::vector<double> turn_real_, turn_imaginary_; ///< The first less 1.
};

} // namespace fissura
