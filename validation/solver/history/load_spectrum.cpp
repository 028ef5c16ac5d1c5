#include "load_spectrum.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "fissura/base/roots.hpp"

namespace fissura {
namespace {

using SpectrumEntry = LoadSpectrum::Entry;

/// The time that is spent in bins of K. A place is the number of a bin and a share of its width.
class GapBins {
public:
  GapBins(double highest, int per_octave) : highest_(highest), per_octave_(per_octave) {
    for (int bin = 0; limits_.empty() || limits_.back() < 1; ++bin) {
      limits_.push_back(least_gap * (std::exp2(static_cast<double>(bin) / per_octave) - 1));
    }
    limits_.back() = 1;
    bins_.resize(limits_.size() - 1);
  }

  void add(const SpectrumEntry& entry) {
    const double top = gap_of(entry.k.highest());
    const double foot = gap_of(entry.k.lowest());
    const std::size_t first = bin_of(top);
    bins_[first].visits += entry.visits;
    if (foot == top) {
      add_within(first, top, top, entry.duration);
      return;
    }
    // A ramp spends the same time at every K. The bins that it spans are filled later, at once.
    const double density = entry.duration / (foot - top);
    const double loaded_foot = std::min(foot, 1.0);
    const std::size_t last = bin_of(loaded_foot);
    if (first == last) {
      add_within(first, top, loaded_foot, density * (loaded_foot - top));
      return;
    }
    add_within(first, top, limits_[first + 1], density * (limits_[first + 1] - top));
    add_within(last, limits_[last], loaded_foot, density * (loaded_foot - limits_[last]));
    if (last > first + 1) {
      bins_[first + 1].density_change += density;
      bins_[last].density_change -= density;
    }
  }

  /// From the highest K down. It may be asked once.
  std::vector<SpectrumEntry> entries(LoadSpectrum::Rounding rounding) {
    std::vector<SpectrumEntry> found;
    double density = 0;
    for (std::size_t bin = 0; bin < bins_.size(); ++bin) {
      density += bins_[bin].density_change;
      add_within(bin, limits_[bin], limits_[bin + 1], std::max(density, 0.0) * width(bin));
      if (bins_[bin].moments[0] <= 0) {
        continue;
      }
      if (rounding == LoadSpectrum::Rounding::up) {
        found.push_back(entry_at(bin, 0, 1));
      } else {
        add_gauss_points(bin, found);
      }
    }
    return found;
  }

private:
  /// Below this share of the highest K, bins are of one width.
  static constexpr double least_gap = 1e-5;

  struct Bin {
    std::array<double, 4> moments{}; ///< The time, and that times each power of the place.
    double density_change = 0;
    double visits = 0;
  };

  [[nodiscard]] double gap_of(double k) const { return 1 - k / highest_; }
  [[nodiscard]] double width(std::size_t bin) const { return limits_[bin + 1] - limits_[bin]; }
  [[nodiscard]] std::size_t bin_of(double gap) const {
    const auto bin = static_cast<std::size_t>(per_octave_ * std::log2(1 + gap / least_gap));
    return std::min(bin, bins_.size() - 1);
  }

  void add_within(std::size_t bin, double from_gap, double to_gap, double duration) {
    const double from = (from_gap - limits_[bin]) / width(bin);
    const double to = (to_gap - limits_[bin]) / width(bin);
    std::array<double, 4>& moments = bins_[bin].moments;
    moments[0] += duration;
    moments[1] += duration * (from + to) / 2;
    moments[2] += duration * (from * from + from * to + to * to) / 3;
    moments[3] += duration * (from + to) * (from * from + to * to) / 4;
  }

  [[nodiscard]] SpectrumEntry entry_at(std::size_t bin, double place, double share) const {
    const double k = highest_ * (1 - limits_[bin] - std::clamp(place, 0.0, 1.0) * width(bin));
    return {share * bins_[bin].moments[0], {k, k}, share * bins_[bin].visits};
  }

  void add_gauss_points(std::size_t bin, std::vector<SpectrumEntry>& found) const {
    constexpr double least_variance = 1e-9; // Below it, rounding spoils the skewness.
    const auto [time, first, second, third] = bins_[bin].moments;
    const double mean = first / time;
    const double variance = second / time - mean * mean;
    if (variance < least_variance) {
      found.push_back(entry_at(bin, mean, 1));
      return;
    }
    const double lean = (third / time - 3 * mean * variance - mean * mean * mean) / (2 * variance);
    const double spread = std::sqrt(variance + lean * lean);
    found.push_back(entry_at(bin, mean + lean - spread, (spread + lean) / (2 * spread)));
    found.push_back(entry_at(bin, mean + lean + spread, (spread - lean) / (2 * spread)));
  }

  double highest_;
  double per_octave_;
  std::vector<double> limits_;
  std::vector<Bin> bins_;
};

} // namespace

LoadSpectrum::LoadSpectrum(const TimedGrowth& timed, std::span<const Timeline::Block> blocks,
                           const PerLoad& terms, const Bins& bins)
    : timed_(timed) {
  for (const Timeline::Block& block : blocks) {
    const auto repeats = static_cast<double>(block.repeats);
    for (const Timeline::Stage& stage : block.stages) {
      const StageLoad::Ends k = stage.load.k(terms);
      highest_ = std::max(highest_, k.highest());
      if (std::isinf(stage.duration)) {
        endless_k_ = k.from;
      } else if (k.highest() > 0 && stage.duration > 0) {
        entries_.push_back({repeats * stage.duration, k, repeats});
        duration_ += entries_.back().duration;
      }
    }
  }
  constexpr std::size_t few_stages = 24;
  if (entries_.size() <= few_stages) {
    std::ranges::sort(entries_, std::greater(), [](const Entry& own) { return own.k.highest(); });
    return;
  }
  GapBins binned(highest_, bins.per_octave);
  for (const Entry& entry : entries_) {
    binned.add(entry);
  }
  entries_ = binned.entries(bins.rounding);
}

double LoadSpectrum::share(double length, double toughness) const {
  if (toughness <= highest_) {
    return infinity;
  }
  double sum = timed_.share(infinity, {endless_k_, endless_k_}, length, toughness);
  for (const Entry& entry : entries_) {
    const double own = timed_.share(entry.duration, entry.k, length, toughness);
    sum += own;
    // No later entry is faster than a level one.
    constexpr double negligible = 1e-9;
    if (entry.k.from == entry.k.to && own * duration_ <= negligible * sum * entry.duration) {
      break;
    }
  }
  return sum;
}

double LoadSpectrum::toughest(double length) const {
  constexpr double tolerance = 1e-12;
  const Growth& growth = timed_.growth;
  const double low = std::max(highest_, endless_k_ * growth.crossable_ratio(length, infinity));
  const double high = std::max(low, highest_ * growth.crossable_ratio(length, duration_));
  const auto excess = [&](double toughness) {
    constexpr double furthest = 100; // Keeps the search among finite numbers.
    return std::clamp(std::log(share(length, toughness)), -furthest, furthest);
  };
  const double above_low = low * (1 + tolerance);
  const double below_high = high * (1 - tolerance);
  if (below_high <= above_low || excess(below_high) >= 0) {
    return high;
  }
  if (excess(above_low) <= 0) {
    return low;
  }
  const double root = find_root(excess, above_low, below_high);
  return std::min(root * (1 + tolerance), high);
}

double LoadSpectrum::crossed_times(double length, double times) const {
  constexpr int halvings = 20;
  constexpr double weakest_share = 1e-2; // Of the highest K.
  double low = weakest_share * highest_;
  double high = highest_ * timed_.growth.crossable_ratio(length, duration_ / times);
  for (int halving = 0; halving < halvings; ++halving) {
    const double middle = std::sqrt(low * high);
    double sum = 0;
    for (const Entry& entry : entries_) {
      sum += std::min(timed_.share(entry.duration, entry.k, length, middle), entry.visits);
    }
    (sum >= times ? low : high) = middle;
  }
  return low;
}

} // namespace fissura
