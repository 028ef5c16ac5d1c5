#pragma once

#include <cstdint>

#include "fissura/cpu/cpu_kernel.hpp"
#include "fissura/physics/plain_tables.hpp"
#include "fissura/physics/walk.hpp"

namespace fissura {

template <class Lanes, Walk Kind, class Sink, Extras With = Extras::any, int TeamCount = 1>
__attribute__((noinline, flatten)) void sample_walk(const CrackTables& shared, const Launch& launch,
                                                    const KernelOutput& output) {
  CrackTables tables = shared; // A local copy cannot alias the counts.
  state_what_is_known<Kind, With>(tables);
  Sink sink(output);
  walk_with<Lanes, Kind, With, TeamCount>(tables, launch, 0, TeamCount * Lanes::width, sink);
  sink.flush(tables);
}

template <class Lanes>
__attribute__((flatten)) std::uint32_t fold_lanes(const Launch& launch, std::int32_t blocks) {
  using Int = IntOf<Lanes>;
  const Stream stream = stream_of(CrackTables{}, launch);
  Int folded(0);
  for (std::int32_t start = 0; start < launch.count; start += Lanes::width) {
    const Int offset = Lanes::lane_numbers() + Int(start);
    Int sum = folded;
    for (std::int32_t block = 0; block < blocks; ++block) {
      const Four<Int> words = Lanes::random(stream, offset, Int(block));
      sum = sum ^ words.a ^ words.b ^ words.c ^ words.d;
    }
    folded = select(offset < Int(launch.count), sum, folded);
  }
  Spilled<Int> lanes(folded);
  std::uint32_t result = 0;
  for (int lane = 0; lane < Lanes::width; ++lane) {
    result ^= static_cast<std::uint32_t>(lanes[lane]);
  }
  return result;
}

} // namespace fissura
