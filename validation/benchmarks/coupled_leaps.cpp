#include "coupled_leaps.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include <fmt/core.h>

#include "coupled_tip.hpp"

namespace fissura {
namespace {

/// The probabilities compared: of reaching each sixteenth of the path by each observation time, and
/// of ending, by arrest or failure, before each power of 10 seconds.
constexpr std::size_t parts = 16;
constexpr int first_decade = -6;
constexpr std::size_t decades = 24;

std::vector<std::string> event_names(const Scenario& scenario) {
  std::vector<std::string> names;
  for (const double time : scenario.times) {
    for (std::size_t part = 1; part <= parts; ++part) {
      names.push_back(fmt::format("reaching {}/{} by {:g} s", part, parts, time));
    }
  }
  for (std::size_t decade = 0; decade < decades; ++decade) {
    names.push_back(fmt::format("ending by 1e{} s", first_decade + static_cast<int>(decade)));
  }
  return names;
}

void note_events(const CoupledEnd& tip, std::size_t times, double length,
                 std::vector<char>& events) {
  events.clear();
  for (std::size_t time = 0; time < times; ++time) {
    const double reached = (time < tip.seen.size() ? tip.seen[time] : length) / length * parts;
    for (std::size_t part = 1; part <= parts; ++part) {
      events.push_back(reached >= static_cast<double>(part) ? 1 : 0);
    }
  }
  const double ended = std::log10(tip.arrival) - first_decade;
  for (std::size_t decade = 0; decade < decades; ++decade) {
    events.push_back(ended <= static_cast<double>(decade) ? 1 : 0);
  }
}

} // namespace

std::vector<CoupledLeaps> couple_leaps(const Scenario& scenario,
                                       const std::vector<double>& multiples, std::uint64_t count) {
  const Plan plan(scenario, Sampler::leap);
  const SlowGrains grains(scenario, plan);
  const std::vector<std::string> names = event_names(scenario);
  const std::vector<CrackTables> tables = tables_for_shares(plan, multiples);
  std::vector<CoupledLeaps> results(multiples.size());
  for (std::size_t index = 0; index < multiples.size(); ++index) {
    results[index].share = tables[index].leap.share;
    for (const std::string& name : names) {
      results[index].gaps.push_back({name});
    }
  }

  const double weight = 1 / static_cast<double>(count);
  std::mt19937_64 random(scenario.seed);
  std::vector<char> exact;
  std::vector<char> leapt;
  for (std::uint64_t realisation = 0; realisation < count; ++realisation) {
    const std::vector<SlowGrain> drawn = grains.draw(random);
    std::vector<CoupledEnd> tips;
    tips.reserve(tables.size());
    for (const CrackTables& own : tables) {
      tips.push_back(follow_grains(scenario, own, realisation, drawn, grains.length()));
    }

    note_events(tips.back(), scenario.times.size(), grains.length(), exact);
    for (std::size_t index = 0; index < results.size(); ++index) {
      CoupledLeaps& result = results[index];
      note_events(tips[index], scenario.times.size(), grains.length(), leapt);
      result.changed += leapt == exact ? 0 : weight;
      for (std::size_t event = 0; event < exact.size(); ++event) {
        result.gaps[event].probability += exact[event] * weight;
        result.gaps[event].gap += (leapt[event] - exact[event]) * weight;
        result.gaps[event].error += leapt[event] == exact[event] ? 0 : weight * weight;
      }
      if (scenario.service.size() == 1 && tips.back().arrival > 0 &&
          tips[index].position == tips.back().position) {
        const double error = tips[index].arrival / tips.back().arrival - 1;
        result.clock_error += error * weight;
        result.square_clock_error += error * error * weight;
      }
    }
  }
  for (CoupledLeaps& result : results) {
    for (CoupledGap& gap : result.gaps) {
      gap.error = std::sqrt(gap.error);
    }
  }
  return results;
}

} // namespace fissura
