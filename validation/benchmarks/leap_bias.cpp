// Prints how the bias of the `leap` sampler grows with ε, on coupled realisations.
// Usage: fissura-leap-bias [--tails] SCENARIO COUNT [KEY=VALUE ...]

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "coupled_tails.hpp"
#include "fissura/input/scenario_reader.hpp"

namespace fissura {
namespace {

/// The probability that is most surely off at the largest ε, among those up to `highest`.
std::size_t worst_event(const CoupledLeaps& result, double highest) {
  const auto worst = std::ranges::max_element(result.gaps, {}, [&](const CoupledGap& gap) {
    const double sure = std::abs(gap.gap) - 2 * gap.error;
    if (gap.error == 0 || gap.probability == 0 || gap.probability > highest) {
      return -1.0;
    }
    return highest < 1 ? sure / gap.probability : sure;
  });
  return static_cast<std::size_t>(worst - result.gaps.begin());
}

void print_bias(const Scenario& scenario, std::uint64_t count) {
  const std::vector<CoupledLeaps> results = couple_leaps(scenario, {16, 4, 1}, count);
  const std::size_t worst = worst_event(results[0], 2);
  const std::size_t tail = worst_event(results[0], 0.01);
  fmt::print("| ε | Changed | Clock error: mean | Mean square | Gap in {} | Relative gap in {} "
             "({:.2g}) |\n",
             results[0].gaps[worst].name, results[0].gaps[tail].name,
             results[0].gaps[tail].probability);
  fmt::print("| --- | --- | --- | --- | --- | --- |\n");
  for (const CoupledLeaps& result : results) {
    const CoupledGap& rare = result.gaps[tail];
    fmt::print("| {:.2g} | {:.2g} | {:.2g} | {:.2g} | {:.2g} ± {:.1g} | {:.2g} ± {:.1g} |\n",
               result.share, result.changed, result.clock_error, result.square_clock_error,
               result.gaps[worst].gap, result.gaps[worst].error, rare.gap / rare.probability,
               rare.error / rare.probability);
  }
}

void print_tails(const Scenario& scenario, std::uint64_t count) {
  fmt::print("| Event | Probability | Relative gap at 16 ε | At 4 ε | At ε |\n");
  fmt::print("| --- | --- | --- | --- | --- |\n");
  for (const double chance : {1e-4, 1e-6}) {
    for (const CoupledTail& tail : couple_tails(scenario, chance, {16, 4, 1}, count)) {
      fmt::print("| {} | {:.2g} |", tail[0].name, tail[0].probability);
      for (const CoupledGap& gap : tail) {
        fmt::print(" {:.1e} ± {:.0e} |", gap.gap / gap.probability, gap.error / gap.probability);
      }
      fmt::print("\n");
    }
  }
}

} // namespace
} // namespace fissura

int main(int count, char** arguments) {
  std::vector<std::string> words(arguments + 1, arguments + count);
  const auto print = std::erase(words, "--tails") > 0 ? fissura::print_tails : fissura::print_bias;
  try {
    const auto realisations = static_cast<std::uint64_t>(std::stod(words.at(1)));
    print(
        fissura::read_scenario(fissura::read_settings(words[0], {words.begin() + 2, words.end()})),
        realisations);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\nUsage: fissura-leap-bias [--tails] SCENARIO COUNT [KEY=VALUE ...]\n",
                 error.what());
    return 2;
  }
}
