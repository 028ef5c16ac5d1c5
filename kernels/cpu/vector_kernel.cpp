// Compiled once for each instruction set, with FISSURA_KERNEL and FISSURA_ISA naming it.

#include "fissura/cpu/kernel_body.hpp"
#include "fissura/cpu/vector_columns.hpp"
#include "fissura/cpu/vector_lanes.hpp"
#include "fissura/cpu/vector_sink.hpp"

namespace fissura {
namespace HWY_NAMESPACE {
namespace {

static_assert(HWY_TARGET == FISSURA_HWY_TARGET, "compiler flags select another instruction set");

/// Interleaved vectors, and teams that take turns, hide the waits for tables. Only the `event` and
/// `leap` walkers for constant load are written in stages, which teams need. Those with service
/// steps hold so much that a third vector only spills.
template <Walk Kind> constexpr int vectors_for = Kind == Walk::grain ? 3 : 2;
template <Walk Kind> constexpr int teams_for = Kind == Walk::event || Kind == Walk::leap ? 4 : 1;

void sample_vectors(const CrackTables& tables, const Launch& launch, const KernelOutput& output) {
  with_walk(tables.walk, [&]<Walk Kind>(WalkTag<Kind> /*tag*/) {
    using Lanes = KernelLanes<vectors_for<Kind>>;
    using Sink = VectorSink<vectors_for<Kind>>;
    if constexpr (!is_leap(Kind)) {
      if (tallies_slowest(tables)) { // It is seldom wanted, and one vector keeps the build short.
        sample_walk<KernelLanes<1>, Kind, VectorSink<1>, Extras::slowest>(tables, launch, output);
        return;
      }
    }
    // These two are so short of registers that code which never runs slows them by up to a third.
    if constexpr (Kind == Walk::grain || Kind == Walk::leap_service) {
      if (is_plain(tables)) {
        sample_walk<Lanes, Kind, Sink, Extras::none>(tables, launch, output);
        return;
      }
    }
    sample_walk<Lanes, Kind, Sink, Extras::any, teams_for<Kind>>(tables, launch, output);
  });
}

} // namespace
} // namespace HWY_NAMESPACE

extern const CpuKernel FISSURA_KERNEL{FISSURA_ISA, HWY_NAMESPACE::sample_vectors,
                                      fold_lanes<HWY_NAMESPACE::VectorLanes<2>>};

} // namespace fissura
