#pragma once

// Carries plans, and the counts that they should give, to a program for another processor. Both
// have 64-bit pointers and the low byte first, so their structs are laid out alike.

#include <istream>
#include <list>
#include <ostream>
#include <string>
#include <vector>

#include "fissura/physics/backend.hpp"

namespace fissura {

inline constexpr std::uint64_t carried_seed = 0xFEDCBA9876543210;
inline constexpr Range carried_range{(std::uint64_t{1} << 32) - 2001, 4003};

struct CarriedPlan {
  struct alignas(64) Line {
    char bytes[64];
  };

  std::string name;
  std::vector<CrackTables> cracks;
  Cells counts;
  std::list<std::vector<Line>> storage{}; ///< Of tables that have been read.
};

template <class Item> void write_items(std::ostream& out, const Item* items, std::size_t count) {
  out.write(reinterpret_cast<const char*>(items),
            static_cast<std::streamsize>(count * sizeof(Item)));
}

template <class Item> void read_items(std::istream& in, Item* items, std::size_t count) {
  in.read(reinterpret_cast<char*>(items), static_cast<std::streamsize>(count * sizeof(Item)));
}

inline void write_plan(std::ostream& out, CarriedPlan plan) {
  out << plan.name << '\n';
  const std::size_t cracks = plan.cracks.size();
  write_items(out, &cracks, 1);
  write_items(out, plan.cracks.data(), cracks);
  for (std::size_t crack = 0; crack < cracks; ++crack) {
    plan.cracks[crack].for_each_table([&](const auto& table) {
      write_items(out, table.items, static_cast<std::size_t>(table.size));
    });
    write_items(out, plan.counts[crack].data(), plan.counts[crack].size());
  }
}

/// False at the end of the file.
inline bool read_plan(std::istream& in, CarriedPlan& plan) {
  std::size_t cracks = 0;
  std::getline(in, plan.name);
  read_items(in, &cracks, 1);
  plan.cracks.resize(cracks);
  read_items(in, plan.cracks.data(), cracks);
  plan.counts = zero_cells(plan.cracks);
  for (std::size_t crack = 0; crack < cracks; ++crack) {
    plan.cracks[crack].for_each_table([&]<class Item>(Table<Item>& table) {
      const auto size = static_cast<std::size_t>(table.size);
      auto& lines = plan.storage.emplace_back(size * sizeof(Item) / sizeof(CarriedPlan::Line) + 1);
      auto* const items = reinterpret_cast<Item*>(lines.data());
      read_items(in, items, size);
      table.items = items;
    });
    read_items(in, plan.counts[crack].data(), plan.counts[crack].size());
  }
  return in.good();
}

} // namespace fissura
