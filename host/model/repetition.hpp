#pragma once

#include <cstddef>
#include <span>

namespace fissura {

/// Items `first` to `end - 1`, each of which is like the one a `period` before it. The last repeat
/// may be cut short.
struct Repetition {
  std::size_t first, end, period;

  [[nodiscard]] std::size_t whole_repeats() const { return (end - first) / period; }
};

/// Which repetitions are of use to the caller.
struct WantedRepetition {
  std::size_t least_repeats, longest_period;
};

/// The rule by which a cycle is found among steps that are written out, so that it does not matter
/// how a history was written: the longest repetition from `first`, by its shortest period, or else
/// that step alone. The kernels' counts depend on it, so it is fixed for a `stream_version`.
template <class Item, class Alike>
Repetition longest_repetition(std::span<const Item> items, std::size_t first,
                              const WantedRepetition& wanted, Alike alike) {
  Repetition best{first, first + 1, 1};
  for (std::size_t period = 1;
       period <= wanted.longest_period && first + wanted.least_repeats * period <= items.size();
       ++period) {
    // A multiple of the best period, if it fits, is broken by the same item.
    if (first + period < best.end && period % best.period == 0) {
      continue;
    }
    Repetition found{first, first + period, period};
    while (found.end < items.size() && alike(items[found.end], items[found.end - period])) {
      ++found.end;
    }
    if (found.whole_repeats() >= wanted.least_repeats && found.end > best.end) {
      best = found;
    }
  }
  return best;
}

} // namespace fissura
