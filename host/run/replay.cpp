#include "fissura/run/replay.hpp"

#include <fmt/core.h>

#include "fissura/base/errors.hpp"
#include "fissura/base/format.hpp"
#include "fissura/physics/walk.hpp"

namespace fissura {
namespace {

struct TraceSink {
  std::vector<TracedGrain<float>> grains;
  Sample end{};

  static void count(bool /*mask*/, std::int32_t /*cell*/) {}
  static void uncount(bool /*mask*/, std::int32_t /*cell*/) {}
  void keep(bool mask, std::int32_t /*offset*/, std::int32_t tip, float time) {
    end = mask ? Sample{tip, time} : end;
  }
  void trace(bool mask, const TracedGrain<float>& grain) {
    if (mask) {
      grains.push_back(grain);
    }
  }
};

/// The `grain` sampler sees from the draw alone that a grain breaks at once, and stops there.
float unused_toughness(const CrackTables& tables, const Launch& launch, std::int32_t grain) {
  const Stream stream = stream_of(tables, launch);
  const std::int32_t word = pick(random_block(stream, 0, grain / 4), grain % 4);
  const Uniform<float> uniform = fine_uniform(whole_draw(stream, 0, grain / 4, grain % 4, word));
  return toughness_at(tables, uniform.value, uniform.complement);
}

ReplayedCrack replay_crack(const Scenario& scenario, const Plan& plan, std::size_t index,
                           const Launch& launch) {
  CrackTables tables = plan.cracks()[index];
  const std::vector<std::int32_t> all_doubtful(static_cast<std::size_t>(tables.slow_words.size),
                                               largest_word);
  if (tables.walk == Walk::service) { // So that it looks at every grain, and traces it.
    tables.slow_words.items = all_doubtful.data();
  }
  TraceSink sink;
  with_walk(tables.walk,
            [&](auto tag) { walk<ScalarLanes, decltype(tag)::kind>(tables, launch, 0, 1, sink); });

  const Grains grains = cut_grains(scenario.cracks[index], scenario.material.grain_size);
  const auto tip = static_cast<std::size_t>(sink.end.tip);
  ReplayedCrack crack{{}, tip, grains.edges[tip], sink.end.time, tip == grains.count()};
  const auto fill_until = [&](std::size_t edge) {
    for (std::size_t grain = crack.grains.size(); grain < edge && tables.walk != Walk::poisson;
         ++grain) {
      ReplayedGrain at_once{grains.edges[grain],
                            grains.k[grain] * scenario.service[0].factor,
                            {},
                            0,
                            grain == 0 ? 0 : crack.grains.back().clock};
      if (tables.walk == Walk::grain) {
        at_once.toughness =
            plan.k_unit() * unused_toughness(tables, launch, static_cast<std::int32_t>(grain));
      }
      crack.grains.push_back(at_once);
    }
  };
  for (const TracedGrain<float>& grain : sink.grains) {
    fill_until(static_cast<std::size_t>(grain.start));
    crack.grains.push_back({grains.edges[0] + grain.start * grains.size, grain.k * plan.k_unit(),
                            grain.toughness * plan.k_unit(), grain.duration, grain.clock});
  }
  fill_until(tip);
  if (!crack.failed) {
    crack.grains.back().crossing_time = infinity;
  }
  return crack;
}

} // namespace

const Segment& segment_of(const RunRecord& record, std::uint64_t number,
                          std::optional<std::uint64_t> seed) {
  const Segment* found = nullptr;
  std::vector<std::string> held;
  for (const Segment& segment : record.segments) {
    held.push_back(fmt::format("{} to {} of seed {}", segment.range.first, segment.range.end() - 1,
                               segment.seed));
    if (number < segment.range.first || number >= segment.range.end() ||
        segment.seed != seed.value_or(segment.seed)) {
      continue;
    }
    if (found != nullptr) {
      throw InputError(
          fmt::format("seeds {} and {} both have a realisation {}; choose one with --seed",
                      found->seed, segment.seed, number));
    }
    found = &segment;
  }
  if (found == nullptr) {
    held.resize(std::min<std::size_t>(held.size(), 10));
    throw InputError(
        fmt::format("the archive has no realisation {}; it holds {}", number, join(held)));
  }
  if (found->stream != stream_version) {
    throw InputError(
        fmt::format("it was drawn from random stream {} and this version draws from {}; "
                    "replay it with fissura {}",
                    found->stream, stream_version, record.version));
  }
  return *found;
}

std::vector<ReplayedCrack> replay(const Scenario& scenario, const Plan& plan, std::uint64_t seed,
                                  std::uint64_t number) {
  std::vector<ReplayedCrack> cracks;
  for (std::size_t index = 0; index < scenario.cracks.size(); ++index) {
    cracks.push_back(replay_crack(scenario, plan, index, {seed, number, 1}));
  }
  return cracks;
}

} // namespace fissura
