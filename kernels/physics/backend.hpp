#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "fissura/physics/tables.hpp"

namespace fissura {

/// A processor is missing or has failed.
class DeviceError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// Realisation numbers `first` to `first + count - 1`.
struct Range {
  std::uint64_t first = 0;
  std::uint64_t count = 0;

  [[nodiscard]] std::uint64_t end() const { return first + count; }
};

/// Each crack's counts, laid out as its `CellLayout` says.
using Cells = std::vector<std::vector<std::uint64_t>>;

/// Which of a batch's realisations are wanted one by one, as well as counted.
enum class Keeping : std::uint8_t { nothing, failures, all };

FISSURA_INLINE bool is_kept(Keeping keeping, const CellLayout& layout, std::int32_t tip) {
  return keeping == Keeping::all || (keeping == Keeping::failures && tip == layout.grains);
}

struct Batch {
  Range range;
  Keeping keeping = Keeping::nothing;
};

struct KeptEnd {
  std::uint64_t number = 0; ///< Of the realisation.
  Sample end{};
};

/// By crack, in the order of their numbers.
using KeptEnds = std::vector<std::vector<KeptEnd>>;

/// Samples a plan on one device. Counts depend on the seed and the ranges alone.
class Backend {
public:
  Backend() = default;
  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;
  virtual ~Backend() = default;

  [[nodiscard]] virtual std::string name() const = 0;
  virtual void sample(std::uint64_t seed, Range range) = 0;
  /// Adds what was sampled since the last call to `cells`.
  virtual void drain(Cells& cells) = 0;
  /// `sample`, which also gives the ends that the batch asks for.
  virtual KeptEnds sample_and_keep(std::uint64_t /*seed*/, const Batch& /*batch*/) {
    throw DeviceError(name() + " cannot keep raw samples; run without them, or on another device");
  }
};

/// Samples several plans at once, each under a seed of its own. Every list is by plan.
class GroupBackend {
public:
  GroupBackend() = default;
  GroupBackend(const GroupBackend&) = delete;
  GroupBackend& operator=(const GroupBackend&) = delete;
  virtual ~GroupBackend() = default;

  [[nodiscard]] virtual std::string name() const = 0;
  /// A batch may be empty.
  virtual std::vector<KeptEnds> sample(const std::vector<std::uint64_t>& seeds,
                                       const std::vector<Batch>& batches) = 0;
  /// Adds what was sampled since the last call to `cells`.
  virtual void drain(std::vector<Cells>& cells) = 0;
};

/// The longest launch at the front of a range.
inline Launch first_launch(std::uint64_t seed, Range range, std::uint64_t longest) {
  constexpr std::uint64_t word = std::uint64_t{1} << 32;
  const std::uint64_t count =
      std::min({range.count, longest, word - range.first % word, std::uint64_t{Launch::max_count}});
  return {seed, range.first, static_cast<std::int32_t>(count)};
}

inline Cells zero_cells(const std::vector<CrackTables>& cracks) {
  Cells cells;
  for (const CrackTables& crack : cracks) {
    cells.emplace_back(static_cast<std::size_t>(crack.layout.cells));
  }
  return cells;
}

inline void add_cells(Cells& total, const Cells& more) {
  for (std::size_t crack = 0; crack < total.size(); ++crack) {
    for (std::size_t cell = 0; cell < total[crack].size(); ++cell) {
      total[crack][cell] += more[crack][cell];
    }
  }
}

} // namespace fissura
