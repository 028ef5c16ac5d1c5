#include "part_probability.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/base/require.hpp"
#include "fissura/solver/solver.hpp"

namespace fissura {
namespace {

std::vector<double> ends_of(std::span<const Interval> limits, double Interval::*end) {
  std::vector<double> ends;
  for (const Interval& own : limits) {
    ends.push_back(own.*end);
  }
  return ends;
}

/// Flaws of a Poisson count are independent, so those that a test leaves are such a count too.
double breaks_survivor(const Crack& crack, double broken, double fails) {
  if (!crack.flaws) {
    return survivor_probability(crack.initiation_probability, broken, fails);
  }
  return broken >= 1 ? 0 : failure_by_crack(crack, (1 - broken) * fails);
}

} // namespace

double survivor_probability(double exists, double broken, double fails) {
  require_within("the initiation probability", exists, bounds::probability);
  const double remains = exists == 1 ? 1 : exists * (1 - broken) / (1 - exists * broken);
  return remains == 0 ? 0 : remains * fails;
}

double among_survivors(double later, double lost) {
  return lost >= 1 ? NAN : std::min(later / (1 - lost), 1.0);
}

Interval among_survivors(const Interval& later, const Interval& lost) {
  Interval limits{0, 1};
  if (lost.low < 1) {
    limits.low = among_survivors(later.low, lost.low);
  }
  if (lost.high < 1) {
    limits.high = among_survivors(later.high, lost.high);
  }
  return limits;
}

// Each crack adds its share of what the others leave, so that small probabilities keep their
// digits.
double part_probability(const Scenario& scenario, std::span<const double> lost,
                        std::span<const double> later) {
  require_size("the list of probabilities", later.size(), scenario.cracks.size(), "crack");
  double failed = 0;
  for (std::size_t crack = 0; crack < later.size(); ++crack) {
    failed += (1 - failed) * breaks_survivor(scenario.cracks[crack], lost[crack], later[crack]);
  }
  return failed;
}

Interval part_probability(const Scenario& scenario, std::span<const Interval> lost,
                          std::span<const Interval> later) {
  return {
      part_probability(scenario, ends_of(lost, &Interval::high), ends_of(later, &Interval::low)),
      part_probability(scenario, ends_of(lost, &Interval::low), ends_of(later, &Interval::high))};
}

double assembly_probability(const Scenario& scenario, std::span<const double> crack_probabilities) {
  for (const double probability : crack_probabilities) {
    constexpr double rounding = 1e-9;
    require(!(probability < 0 || probability > 1 + rounding), // NaN stands for one not known.
            "a crack's probability is not from 0 to 1; give a share, not a percentage");
  }
  return part_probability(scenario, std::vector(crack_probabilities.size(), 0.0),
                          crack_probabilities);
}

} // namespace fissura
