#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "fissura/cuda/device_memory.hpp"
#include "fissura/cuda/sample_kernel.cuh"
#include "fissura/physics/backend.hpp"

namespace fissura {

/// Some cracks on the current GPU: their tables, and their counts end to end.
class DeviceCracks {
public:
  explicit DeviceCracks(const std::vector<CrackTables>& cracks) : counts_(all_cells(cracks)) {
    std::int64_t first_count = 0;
    for (CrackTables tables : cracks) {
      tables.for_each_table([this](auto& table) { upload(table); });
      cracks_.push_back({tables, first_count});
      first_count += tables.layout.cells;
    }
    uploaded_ = std::make_unique<DeviceCopy>(cracks_.data(), sizeof(DeviceCrack) * cracks_.size());
  }

  [[nodiscard]] std::size_t size() const { return cracks_.size(); }
  /// The addresses in these, and those that the next two give, are on the GPU.
  [[nodiscard]] const CrackTables& tables(std::size_t crack) const { return cracks_[crack].tables; }
  [[nodiscard]] const DeviceCrack* on_device() const { return uploaded_->as<DeviceCrack>(); }
  [[nodiscard]] DeviceCount* counts() { return counts_.data(); }

  /// What a block needs for the `SharedCells` of any of the cracks.
  [[nodiscard]] std::size_t shared_bytes(const cudaDeviceProp& properties) const {
    // A GPU sets shared memory aside in steps, one of which is 32 KB, and keeps 1 KB of it.
    const std::size_t room = std::min<std::size_t>(properties.sharedMemPerBlockOptin, 31 << 10);
    std::size_t bytes = 0;
    for (const DeviceCrack& crack : cracks_) {
      const SharedCells held(crack.tables.layout, static_cast<std::int32_t>(room / sizeof(int)));
      bytes = std::max(bytes, static_cast<std::size_t>(held.size()) * sizeof(int));
    }
    return bytes;
  }

  /// Moves the counts into `cells`. `sampled` says how many realisations each crack has had. Every
  /// crack is checked against that before any cell is added, so wrong counts never reach `cells`.
  void drain(const std::vector<std::uint64_t>& sampled, Cells& cells, const std::string& gpu) {
    if (!has_ends_of(sampled)) {
      throw DeviceError(gpu + " lost realisations; run `fissura selftest` on this machine");
    }
    // The cells come in order, so the crack that they belong to only moves on.
    std::size_t crack = 0;
    std::size_t first = 0;
    counts_.for_each_nonzero([&](const CountedCell& cell) {
      while (cell.index >= first + cells[crack].size()) {
        first += cells[crack].size();
        ++crack;
      }
      cells[crack][cell.index - first] += cell.count;
    });
    counts_.clear();
  }

private:
  static std::size_t all_cells(const std::vector<CrackTables>& cracks) {
    std::size_t cells = 0;
    for (const CrackTables& crack : cracks) {
      cells += static_cast<std::size_t>(crack.layout.cells);
    }
    return cells;
  }

  /// A table that cracks share is copied once.
  template <class Item> void upload(Table<Item>& table) {
    if (table.size == 0) {
      return;
    }
    const std::size_t bytes = sizeof(Item) * static_cast<std::size_t>(table.size);
    const DeviceCopy& copy = uploads_.try_emplace(table.items, table.items, bytes).first->second;
    table.items = copy.as<Item>();
  }

  /// Each realisation of a crack ends in exactly one of the cells before `steps_start`.
  [[nodiscard]] bool has_ends_of(const std::vector<std::uint64_t>& sampled) const {
    std::map<std::uint64_t, std::vector<CellSpan>> ends_by_total;
    for (std::size_t crack = 0; crack < cracks_.size(); ++crack) {
      const auto first = static_cast<std::size_t>(cracks_[crack].first_count);
      const auto ends = static_cast<std::size_t>(tables(crack).layout.steps_start);
      ends_by_total[sampled[crack]].push_back({first, first + ends});
    }
    return std::all_of(ends_by_total.begin(), ends_by_total.end(), [this](const auto& alike) {
      return counts_.each_sums_to(alike.second, alike.first);
    });
  }

  std::map<const void*, DeviceCopy> uploads_;
  std::vector<DeviceCrack> cracks_;
  std::unique_ptr<DeviceCopy> uploaded_;
  DeviceCounts counts_;
};

} // namespace fissura
