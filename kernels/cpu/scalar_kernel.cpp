#include "fissura/cpu/kernel_body.hpp"

namespace fissura {
namespace {

class ScalarSink {
public:
  explicit ScalarSink(const KernelOutput& output) : output_(output) {}

  void count(bool mask, std::int32_t cell) const {
    if (mask) {
      output_.add(&cell, 1, 1);
    }
  }
  void uncount(bool mask, std::int32_t cell) const {
    if (mask) {
      output_.add(&cell, 1, ~std::uint64_t{0});
    }
  }
  void keep(bool mask, std::int32_t offset, std::int32_t tip, float time) const {
    if (mask && output_.samples != nullptr) {
      output_.samples[offset] = {tip, time};
    }
  }
  static void trace(bool /*mask*/, const TracedGrain<float>& /*grain*/) {}
  static void flush(const CrackTables& /*tables*/) {}

private:
  KernelOutput output_;
};

void sample_scalars(const CrackTables& tables, const Launch& launch, const KernelOutput& output) {
  with_walk(tables.walk, [&]<Walk Kind>(WalkTag<Kind> /*tag*/) {
    if constexpr (!is_leap(Kind)) {
      if (tallies_slowest(tables)) {
        sample_walk<ScalarLanes, Kind, ScalarSink, Extras::slowest>(tables, launch, output);
        return;
      }
    }
    sample_walk<ScalarLanes, Kind, ScalarSink>(tables, launch, output);
  });
}

} // namespace

const CpuKernel scalar_kernel{"scalar", sample_scalars, fold_lanes<ScalarLanes>};

} // namespace fissura
