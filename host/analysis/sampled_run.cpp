#include "sampled_run.hpp"

#include "fissura/base/require.hpp"
#include "fissura/plan/record_checks.hpp"
#include "fissura/run/runner.hpp"

namespace fissura {

RunRecord sampled_run(const Scenario& scenario, const ScenarioSampler& sample) {
  if (!sample) {
    return run(scenario);
  }
  RunRecord record = sample(scenario);
  require(record.tally.realisations > 0 && record.scenario.times == scenario.times &&
              record.scenario.given_crossable_by == scenario.given_crossable_by,
          "the sampler ran nothing, other times or another condition; have it run the scenario "
          "that it was given");
  check_tally(scenario, record.tally);
  return record;
}

} // namespace fissura
