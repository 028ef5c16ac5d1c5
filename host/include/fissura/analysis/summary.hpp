#pragma once

#include <optional>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/model/solution.hpp"
#include "fissura/plan/run_record.hpp"

namespace fissura {

inline constexpr double usual_risk = 1e-6;

/// The interval is one of 95 % for samples, and the error bounds for a solution. The value is NaN
/// where a solution has only bounds.
struct Estimate {
  double value = 0;
  Interval interval;
};

struct TipSpread {
  double low, median, high; ///< The 5, 50 and 95 % lengths.
};

struct CrackSummary {
  std::size_t grains = 0;
  std::vector<Estimate> failure; ///< By time, given that the crack exists.
  std::vector<TipSpread> tips;
};

struct ProofSummary {
  std::size_t step = 0;
  double end = 0;
  Estimate lost;                   ///< Parts that have failed by its end.
  std::vector<Estimate> survivors; ///< By time, the failure probability of the others.
};

struct Summary {
  std::vector<CrackSummary> cracks;
  std::vector<Estimate> assembly;
  std::vector<std::optional<std::size_t>> governing; ///< By time, the crack most likely to fail.
  std::vector<ProofSummary> proofs;
  double risk = usual_risk;
  std::optional<double> life; ///< When the part's failure probability reaches the risk.
  /// For samples: until when the upper end of its interval stays below the risk.
  std::optional<double> assured_life;
};

Summary summarise(const RunRecord& record, double risk = usual_risk);
/// The life takes a search in time, which is skipped without a risk.
Summary summarise(const Solution& solution, std::optional<double> risk = usual_risk);

/// The part's failure probability at each limit of the time bins.
std::vector<Estimate> failure_curve(const RunRecord& record);

/// Interpolated in log time within a bin; empty if the histogram is.
std::optional<double> time_quantile(const Counts& histogram, double probability);

} // namespace fissura
