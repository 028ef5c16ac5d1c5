#include "part.hpp"

#include <algorithm>

#include "fissura/solver/solver.hpp"

namespace fissura {

Estimate part_of(const Scenario& scenario, const Failures& cracks) {
  return survivors_of(scenario, Failures(cracks.size()), cracks);
}

Estimate survivors_of(const Scenario& scenario, const Failures& in_test, const Failures& later) {
  Estimate part;
  for (std::size_t crack = 0; crack < later.size(); ++crack) {
    const auto add = [&](double& failed, double broken, double fails) {
      const double exists = scenario.cracks[crack].initiation_probability;
      failed += (1 - failed) * survivor_probability(exists, broken, fails);
    };
    add(part.value, in_test[crack].value, later[crack].value);
    add(part.interval.low, in_test[crack].interval.high, later[crack].interval.low);
    add(part.interval.high, in_test[crack].interval.low, later[crack].interval.high);
  }
  return part;
}

void find_governing(const Scenario& scenario, Summary& summary) {
  summary.governing.resize(scenario.times.size());
  for (std::size_t time = 0; time < scenario.times.size(); ++time) {
    double most = 0;
    for (std::size_t crack = 0; crack < summary.cracks.size() && summary.assembly[time].value > 0;
         ++crack) {
      const double share =
          scenario.cracks[crack].initiation_probability * summary.cracks[crack].failure[time].value;
      if (share > most) {
        most = share;
        summary.governing[time] = crack;
      }
    }
  }
}

std::vector<ProofSummary> blank_proofs(const LoadHistory& history, std::size_t times) {
  std::vector<ProofSummary> proofs;
  for (const auto& [step, end] : history.proof_tests()) {
    proofs.push_back({step, end, {}, std::vector<Estimate>(times)});
  }
  return proofs;
}

std::optional<double> last_proof_end(const Scenario& scenario) {
  const std::vector<LoadHistory::ProofTest> tests = LoadHistory(scenario).proof_tests();
  return tests.empty() ? std::nullopt : std::optional(tests.back().end);
}

} // namespace fissura
