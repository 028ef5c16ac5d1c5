#pragma once

#include <vector>

#include "fissura/model/load_history.hpp"

namespace fissura {

/// What service steps ask of a flaw up to some time. The least strength that survives them has
/// `S^(N-2) = max over t of [σ(t)^(N-2) + (1/B) ∫ σ^N dt]`, and σ(t) is a load factor times the
/// flaw's own stress, so all but that stress can be worked out once.
class Exposure {
public:
  Exposure(const LoadHistory& loads, double time, double exponent);

  /// That strength over the flaw's stress under a load factor of 1.
  [[nodiscard]] double strength_ratio(double stress, double constant) const;

private:
  /// The end of a step at which the maximum could lie: none that is later has as high a load.
  struct Candidate {
    double peak, dose;
  };

  void pass(const ServiceStep& step);

  double exponent_;
  double largest_ = 0; ///< Load factors are held as shares of it, so that powers cannot overflow.
  double dose_ = 0;
  std::vector<Candidate> candidates_;
};

} // namespace fissura
