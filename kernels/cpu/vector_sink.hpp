#pragma once

#include "fissura/cpu/cpu_kernel.hpp"
#include "fissura/cpu/vector_lookup.hpp"
#include "fissura/physics/tally_rules.hpp"

// The Sink of the vector kernels. It queues what the lanes find, and counts it in bulk.

namespace fissura::HWY_NAMESPACE {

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
inline constexpr LaneOrders lane_orders;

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

inline constexpr std::size_t most_lanes = 64; ///< Of a pack.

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

/// Few lanes end at once. This keeps their times until they fill vectors, and bins them then.
class TimeQueue {
public:
  /// Returns whether it is full.
  template <int Vectors>
  FISSURA_INLINE bool push(const Masks<Vectors>& mask, const Ints<Vectors>& rows,
                           const Ints<Vectors>& time_bits) {
    std::size_t size = size_;
    FISSURA_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      hn::StoreU(compress(rows.parts[i], mask.parts[i]), Tag<std::int32_t>(), rows_ + size);
      hn::StoreU(compress(time_bits.parts[i], mask.parts[i]), Tag<std::int32_t>(), times_ + size);
      size += hn::CountTrue(Tag<std::int32_t>(), mask.parts[i]);
    }
    size_ = size;
    return size >= capacity;
  }

  FISSURA_INLINE void flush(const CrackTables& tables, const KernelOutput& output) {
    std::int32_t cells[room];
    for (std::size_t first = 0; first < size_; first += vector_width) {
      Ints<1> row;
      Ints<1> time_bits;
      row.parts[0] = hn::LoadU(Tag<std::int32_t>(), rows_ + first);
      time_bits.parts[0] = hn::LoadU(Tag<std::int32_t>(), times_ + first);
      const Ints<1> cell =
          row * Ints<1>(CellLayout::time_bins) + time_bin(tables, as_real(time_bits));
      hn::StoreU(cell.parts[0], Tag<std::int32_t>(), cells + first);
    }
    output.add(cells, size_, 1);
    size_ = 0;
  }

private:
  static constexpr std::size_t capacity = 256;
  static constexpr std::size_t room = capacity + most_lanes + vector_width;
  std::size_t size_ = 0;
  std::int32_t rows_[room] = {};
  std::int32_t times_[room] = {};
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
  FISSURA_INLINE void count_end(const CrackTables& tables, const Masks<Vectors>& mask,
                                const Ints<Vectors>& row, const Reals<Vectors>& time) {
    if (FISSURA_RARELY(times_.push(mask, row, as_bits(time)))) {
      times_.flush(tables, output_);
    }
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
  FISSURA_INLINE void flush(const CrackTables& tables) {
    times_.flush(tables, output_);
    added_.flush(output_, 1);
    taken_.flush(output_, ~std::uint64_t{0});
  }

private:
  KernelOutput output_;
  CellQueue<Vectors> added_;
  CellQueue<Vectors> taken_;
  TimeQueue times_;
};

} // namespace fissura::HWY_NAMESPACE
