#include "machine.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <stdexcept>

namespace fissura::ptx {
namespace {

constexpr std::size_t warp_size = 32;
/// What registers and shared memory start with, so that a read before a write shows.
constexpr std::uint64_t rubbish = 0x5A5A5A5A5A5A5A5A;

using LaneSet = std::uint32_t;
using Register = std::array<std::uint64_t, warp_size>;

template <class Visitor> void for_each_of(LaneSet lanes, Visitor&& visit) {
  for (; lanes != 0; lanes &= lanes - 1) {
    visit(static_cast<std::size_t>(std::countr_zero(lanes)));
  }
}

/// Each lane has its own place in the code, as on GPUs since Volta. Those that are furthest behind
/// run, together, so lanes meet again where their paths do.
class Warp {
public:
  Warp(const Kernel& kernel, Grid& grid, std::vector<char>& shared, int block, int first_thread)
      : kernel_(kernel), grid_(grid), shared_(shared), registers_(kernel.registers.size()) {
    const int threads = std::min<int>(grid.threads - first_thread, warp_size);
    alive_ = static_cast<LaneSet>((std::uint64_t{1} << threads) - 1);
    for (Register& lanes : registers_) {
      lanes.fill(rubbish);
    }
    for (const auto& [slot, value] : kernel.constants) {
      at(slot).fill(value);
    }
    const std::map<std::string, int> special{{"%tid.x", first_thread},
                                             {"%ntid.x", grid.threads},
                                             {"%ctaid.x", block},
                                             {"%nctaid.x", grid.blocks}};
    for (const auto& [name, value] : special) {
      for (std::size_t lane = 0; lane < warp_size && kernel.registers.contains(name); ++lane) {
        at(kernel.registers.at(name))[lane] =
            static_cast<std::uint64_t>(value) + (name == "%tid.x" ? lane : 0);
      }
    }
  }

  /// Until every lane is at a barrier or has left. Returns whether any is at a barrier.
  bool run_to_barrier() {
    for (running_ = alive_; running_ != 0;) {
      std::size_t place = kernel_.instructions.size();
      for_each_of(running_, [&](std::size_t lane) { place = std::min(place, places_[lane]); });
      LaneSet together = 0;
      for_each_of(running_,
                  [&](std::size_t lane) { together |= places_[lane] == place ? 1U << lane : 0; });
      run_straight(place, together);
    }
    return alive_ != 0;
  }

private:
  Register& at(int slot) { return registers_[static_cast<std::size_t>(slot)]; }

  LaneSet lanes_where(int predicate, LaneSet among, bool wanted = true) {
    LaneSet chosen = 0;
    for_each_of(among, [&](std::size_t lane) {
      chosen |= (at(predicate)[lane] != 0) == wanted ? 1U << lane : 0;
    });
    return chosen;
  }

  /// Up to the next place at which lanes may part or meet.
  void run_straight(std::size_t place, LaneSet together) {
    for (;;) {
      const Instruction& now = kernel_.instructions.at(place++);
      const LaneSet chosen =
          now.guard < 0 ? together : lanes_where(now.guard, together, now.guard_wanted);
      const bool goes_on = execute(now, chosen);
      if (!goes_on || kernel_.instructions.at(place).is_labelled) {
        const LaneSet branching = now.action == Action::branch ? chosen : 0;
        for_each_of(together, [&](std::size_t lane) {
          places_[lane] = (branching >> lane & 1) != 0 ? now.destination : place;
        });
        return;
      }
    }
  }

  bool execute(const Instruction& now, LaneSet lanes) {
    switch (now.action) {
    case Action::compute:
      for_each_of(lanes, [&](std::size_t lane) { compute(now, lane); });
      return true;
    case Action::split:
      for_each_of(lanes, [&](std::size_t lane) {
        at(now.targets[0])[lane] = at(now.sources[0])[lane] & 0xFFFFFFFF;
        at(now.targets[1])[lane] = at(now.sources[0])[lane] >> 32;
      });
      return true;
    case Action::load:
    case Action::store:
    case Action::add_to:
      for_each_of(lanes, [&](std::size_t lane) { access(now, lane); });
      return true;
    case Action::active_lanes:
      for_each_of(lanes, [&](std::size_t lane) { at(now.targets[0])[lane] = lanes; });
      return true;
    case Action::ballot:
      vote(now, lanes);
      return true;
    case Action::leave:
      alive_ &= ~lanes;
      [[fallthrough]];
    case Action::barrier:
      running_ &= ~lanes;
      return false;
    case Action::branch:
      return false;
    }
    return false;
  }

  void compute(const Instruction& now, std::size_t lane) {
    std::array<std::uint64_t, 4> sources{};
    for (std::size_t index = 0; index < now.sources.size(); ++index) {
      sources.at(index) = at(now.sources[index])[lane];
    }
    const int unused = 64 - now.result.bits;
    at(now.targets[0])[lane] = now.formula(sources.data(), now.type) << unused >> unused;
  }

  void vote(const Instruction& now, LaneSet lanes) {
    const LaneSet ayes = lanes_where(now.sources[0], lanes);
    for_each_of(lanes, [&](std::size_t lane) {
      const auto members = static_cast<LaneSet>(at(now.sources[1])[lane]);
      if ((members & ~lanes) != 0) {
        throw std::runtime_error("a vote waits for lanes that are elsewhere:" + now.text);
      }
      at(now.targets[0])[lane] = ayes & members;
    });
  }

  void access(const Instruction& now, std::size_t lane) {
    const auto size = static_cast<std::size_t>(now.type.bits / 8);
    const std::size_t count = std::max(now.targets.size(), now.sources.size());
    char* memory =
        locate(now, at(now.base)[lane] + static_cast<std::uint64_t>(now.offset), size * count);
    for (std::size_t index = 0; index < count; ++index, memory += size) {
      std::uint64_t held = 0;
      std::memcpy(&held, memory, size);
      if (!now.sources.empty()) {
        const std::uint64_t value =
            at(now.sources[index])[lane] + (now.action == Action::add_to ? held : 0);
        std::memcpy(memory, &value, size);
      }
      if (!now.targets.empty()) { // A signed load may fill a wider register.
        const bool negative = now.type.kind == 's' && held >> (now.type.bits - 1) != 0 && size < 8;
        at(now.targets[index])[lane] = negative ? held | ~std::uint64_t{0} << now.type.bits : held;
      }
    }
  }

  char* locate(const Instruction& now, std::uint64_t address, std::size_t bytes) {
    if (address % bytes != 0) {
      throw std::runtime_error("misaligned address:" + now.text);
    }
    char* start = shared_.data();
    std::size_t room = shared_.size();
    std::uint64_t offset = address & 0xFFFFFFFF;
    if (now.space == Space::parameter) {
      std::vector<char>& parameter = grid_.parameters.at(address / Kernel::parameter_spacing);
      start = parameter.data();
      room = parameter.size();
      offset = address % Kernel::parameter_spacing;
    } else if (now.space == Space::global) {
      auto allocation = grid_.allocations->upper_bound(std::bit_cast<const char*>(address));
      room = allocation == grid_.allocations->begin() ? 0 : (--allocation)->second;
      start = const_cast<char*>(allocation->first);
      offset = address - std::bit_cast<std::uint64_t>(start);
    }
    if (offset >= room || bytes > room - offset) {
      throw std::runtime_error("address out of bounds:" + now.text);
    }
    return start + offset;
  }

  const Kernel& kernel_;
  Grid& grid_;
  std::vector<char>& shared_;
  std::vector<Register> registers_;
  std::array<std::size_t, warp_size> places_{};
  LaneSet alive_ = 0;
  LaneSet running_ = 0;
};

} // namespace

void run(const Kernel& kernel, Grid grid) {
  for (int block = 0; block < grid.blocks; ++block) {
    std::vector<char> shared(grid.shared_bytes, static_cast<char>(rubbish & 0xFF));
    std::vector<Warp> warps;
    for (int thread = 0; thread < grid.threads; thread += warp_size) {
      warps.emplace_back(kernel, grid, shared, block, thread);
    }
    for (bool waiting = true; waiting;) {
      waiting = false;
      for (Warp& warp : warps) {
        waiting = warp.run_to_barrier() || waiting;
      }
    }
  }
}

} // namespace fissura::ptx
