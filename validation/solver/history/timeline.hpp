#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "fissura/model/load_history.hpp"

namespace fissura {

/// A load history up to some time, as a crack feels it. Time is stretched by the pace, steps
/// without load are left out, and neighbours with one load are joined.
struct Timeline {
  struct Stage {
    double duration, factor;

    bool operator==(const Stage&) const = default;
  };
  /// One stage, or a cycle of several.
  struct Block {
    std::vector<Stage> stages;
    std::int64_t repeats = 1;
  };

  /// The last repeat of a cycle is always written out after it.
  std::vector<Block> blocks;
  /// How many of them come before the end of a proof test, if one is marked.
  std::size_t tested = 0;

  [[nodiscard]] std::size_t stages() const;
  [[nodiscard]] double highest() const;
  [[nodiscard]] double time_at_or_above(double factor) const;
  /// The stage itself if there is at most one.
  [[nodiscard]] std::optional<Stage> steady() const;
  /// Whether it is short enough for the chain of arrival times.
  [[nodiscard]] bool is_solvable() const;
};

/// `tested` is the step at whose end a proof test is marked.
Timeline timeline_of(const LoadHistory& history, double time,
                     std::optional<std::size_t> tested = {});

/// A shorter history under which no crack is slower: each stretch has its highest load throughout.
Timeline harsher(const Timeline& timeline);
/// One under which none is faster: each stretch has the load that it reaches for so much of its
/// time, for that time alone.
Timeline milder(const Timeline& timeline, double share);

} // namespace fissura
