#pragma once

// Memory on a GPU. An object's GPU must be current whenever it is made, used or destroyed. Every
// fault is a DeviceError, and no destructor throws.

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

namespace fissura {

/// A count modulo 2^64. CUDA's 64-bit atomics take this type, which is not `std::uint64_t` on
/// Linux.
using DeviceCount = unsigned long long;

/// A copy of some of the host's memory.
class DeviceCopy {
public:
  DeviceCopy(const void* from, std::size_t bytes);
  ~DeviceCopy();

  template <class Item> [[nodiscard]] const Item* as() const {
    return static_cast<const Item*>(address());
  }

private:
  [[nodiscard]] const void* address() const;

  struct Vector;
  std::unique_ptr<Vector> vector_;
};

/// Cells `first` to `end - 1`.
struct CellSpan {
  std::size_t first;
  std::size_t end;
};

struct CountedCell {
  std::size_t index;
  DeviceCount count;
};

/// The cells that kernels count in. They start as zeros.
class DeviceCounts {
public:
  /// Cells are sifted this many at a time, which bounds the room for those that pass at 16 MiB.
  static constexpr std::size_t piece_cells = std::size_t{1} << 20;

  explicit DeviceCounts(std::size_t cells);
  ~DeviceCounts();

  /// An address on the GPU.
  [[nodiscard]] DeviceCount* data();
  void clear();
  /// Whether the cells of every span add up to `total`. No cell is downloaded.
  [[nodiscard]] bool each_sums_to(const std::vector<CellSpan>& spans, DeviceCount total) const;
  /// Downloads the cells that are not zero, and no others, and visits them in order.
  void for_each_nonzero(const std::function<void(const CountedCell&)>& visit);

private:
  struct Vectors;
  std::unique_ptr<Vectors> vectors_;
};

} // namespace fissura
