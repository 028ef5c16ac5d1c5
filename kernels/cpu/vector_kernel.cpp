// Compiled once for each instruction set, with FISSURA_KERNEL and FISSURA_ISA naming it.

#include "fissura/cpu/kernel_body.hpp"
#include "fissura/cpu/vector_lanes.hpp"
#include "fissura/cpu/vector_lookup.hpp"

namespace fissura {
namespace HWY_NAMESPACE {
namespace {

static_assert(HWY_TARGET == FISSURA_HWY_TARGET, "compiler flags select another instruction set");

#if HWY_TARGET == HWY_AVX2
/// For each mask, its lanes in order. With GCC, Highway's own version copies such a table to the
/// stack at every call.
struct LaneOrders {
  alignas(32) std::int32_t lanes[256][8] = {};

  constexpr LaneOrders() {
    for (int mask = 0; mask < 256; ++mask) {
      for (int lane = 0, taken = 0; lane < 8; ++lane) {
        lanes[mask][taken] = lane;
        taken += (mask >> lane) & 1;
      }
    }
  }
};
constexpr LaneOrders lane_orders;

FISSURA_INLINE Vector compress(Vector cells, hn::Mask<Tag<std::int32_t>> mask) {
  std::uint8_t bits[8];
  hn::StoreMaskBits(Tag<std::int32_t>(), mask, bits);
  return hn::TableLookupLanes(cells,
                              hn::SetTableIndices(Tag<std::int32_t>(), lane_orders.lanes[bits[0]]));
}
#else
FISSURA_INLINE Vector compress(Vector cells, hn::Mask<Tag<std::int32_t>> mask) {
  return hn::Compress(cells, mask);
}
#endif

/// Gathers cell numbers without branching on each lane, and counts them in bulk.
template <int Vectors> class CellQueue {
public:
  FISSURA_INLINE void push(const Masks<Vectors>& mask, const Ints<Vectors>& cells,
                           const KernelOutput& output, std::uint64_t amount) {
    std::size_t size = size_; // The stores below could alias the member.
    FISSURA_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      hn::StoreU(compress(cells.parts[i], mask.parts[i]), Tag<std::int32_t>(), cells_ + size);
      size += hn::CountTrue(Tag<std::int32_t>(), mask.parts[i]);
    }
    size_ = size;
    if (FISSURA_RARELY(size_ >= capacity)) {
      flush(output, amount);
    }
  }

  FISSURA_INLINE void flush(const KernelOutput& output, std::uint64_t amount) {
    output.add(cells_, size_, amount);
    size_ = 0;
  }

private:
  static constexpr std::size_t capacity = 512;
  std::size_t size_ = 0;
  std::int32_t cells_[capacity + std::size_t{Vectors} * vector_width] = {};
};

template <int Vectors> class VectorSink {
public:
  FISSURA_INLINE explicit VectorSink(const KernelOutput& output) : output_(output) {}

  FISSURA_INLINE void count(const Masks<Vectors>& mask, const Ints<Vectors>& cell) {
    added_.push(mask, cell, output_, 1);
  }
  FISSURA_INLINE void uncount(const Masks<Vectors>& mask, const Ints<Vectors>& cell) {
    taken_.push(mask, cell, output_, ~std::uint64_t{0});
  }
  FISSURA_INLINE void keep(const Masks<Vectors>& mask, const Ints<Vectors>& offset,
                           const Ints<Vectors>& tip, const Reals<Vectors>& time) const {
    if (FISSURA_RARELY(output_.samples != nullptr)) {
      Spilled<Ints<Vectors>> offsets(offset);
      Spilled<Ints<Vectors>> tips(tip);
      Spilled<Reals<Vectors>> times(time);
      for_each_lane(mask, [&](int lane) {
        output_.samples[offsets[lane]] = {tips[lane], times[lane]};
      });
    }
  }
  FISSURA_INLINE static void trace(const Masks<Vectors>& /*mask*/,
                                   const TracedGrain<Reals<Vectors>>& /*grain*/) {}
  FISSURA_INLINE void flush() {
    added_.flush(output_, 1);
    taken_.flush(output_, ~std::uint64_t{0});
  }

private:
  KernelOutput output_;
  CellQueue<Vectors> added_;
  CellQueue<Vectors> taken_;
};

/// Interleaved vectors hide the waits for tables, of which a leap has the longest chain. The
/// walkers with service steps hold so much that a third vector only spills.
template <Walk Kind>
constexpr int vectors_for = Kind == Walk::leap                           ? 4
                            : Kind == Walk::grain || Kind == Walk::event ? 3
                                                                         : 2;

void sample_vectors(const CrackTables& tables, const Launch& launch, const KernelOutput& output) {
  with_walk(tables.walk, [&]<Walk Kind>(WalkTag<Kind> /*tag*/) {
    constexpr int vectors = vectors_for<Kind>;
    using Lanes = VectorLanes<vectors>;
    using Sink = VectorSink<vectors>;
    // The widest loops are so short of registers that code for flaws slows them by up to a third,
    // even where it never runs.
    if constexpr (vectors > 2) {
      if (tables.starts.size == 0) {
        sample_walk<Lanes, Kind, Sink, Starts::first_edge>(tables, launch, output);
        return;
      }
    }
    sample_walk<Lanes, Kind, Sink>(tables, launch, output);
  });
}

} // namespace
} // namespace HWY_NAMESPACE

const CpuKernel FISSURA_KERNEL{FISSURA_ISA, HWY_NAMESPACE::sample_vectors,
                               fold_lanes<HWY_NAMESPACE::VectorLanes<2>>};

} // namespace fissura
