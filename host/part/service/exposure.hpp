#pragma once

#include <vector>

#include "fissura/model/load_history.hpp"

namespace fissura {

/// What service steps ask of a flaw up to some time. The least strength that survives them has
/// `S^(N-2) = max over t of [σ(t)^(N-2) + (1/B) ∫ σ^N dt]`, and σ(t) is a load factor times the
/// flaw's own stress, so all but that stress can be worked out once. No factor may be negative.
class Exposure {
public:
  Exposure(const LoadHistory& loads, double time, double exponent);

  /// That strength over the flaw's stress under a load factor of 1.
  [[nodiscard]] double strength_ratio(double stress, double constant) const;

private:
  /// A step in which the maximum could lie: none that is later has as high a load. It lies at the
  /// end, unless the load falls. Then its place depends on the flaw, and `dose` is at the start.
  struct Candidate {
    double peak, dose;
    double from = 0, to = 0, duration = 0; ///< Of a load that falls.
  };

  [[nodiscard]] double dose_of(const ServiceStep& step) const;
  void add(const Candidate& candidate);
  void pass(const ServiceStep& step);

  double exponent_;
  double largest_ = 0; ///< Load factors are held as shares of it, so that powers cannot overflow.
  double dose_ = 0;
  std::vector<Candidate> candidates_;
};

} // namespace fissura
