#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "fissura/base/version.hpp"
#include "fissura/model/labels.hpp"
#include "fissura/plan/plan.hpp"
#include "fissura/plan/tally.hpp"

namespace fissura {

/// Realisations that one sitting sampled.
struct Segment {
  Range range;
  std::uint64_t seed = 0;
  Sampler sampler = Sampler::grain;
  int stream = stream_version;
  std::string device;
  double seconds = 0;
  std::string finished; ///< UTC, as ISO 8601.
};

/// Whether this version would draw the same realisations again. Stream 2 changed those of `leap`,
/// and all those under a long record.
bool can_redraw(const Scenario& scenario, const Segment& segment);

/// Raw samples that an archive held, of which some cannot be drawn again.
struct StoredSamples {
  std::uint64_t seed = 0;
  Range range;
  std::vector<std::vector<Sample>> by_crack;
};

struct KeptFailure {
  std::uint64_t seed = 0, number = 0;
  float time = 0;

  bool operator<(const KeptFailure& other) const {
    return std::pair(seed, number) < std::pair(other.seed, other.number);
  }
};

/// The most failures that a run keeps, over all its cracks. They are held in memory.
inline constexpr std::uint64_t most_kept_failures = 10'000'000;

/// A run, finished or not: what an archive holds, less the raw samples that can be drawn again.
struct RunRecord {
  Scenario scenario; ///< Its `realisations` is the number requested.
  Sampler sampler = Sampler::grain;
  std::uint64_t first = 0; ///< The number of the first realisation.
  std::uint64_t keep = 0;  ///< Raw samples requested.
  std::vector<Segment> segments;
  Tally tally;
  std::string version = program_version();
  std::string commit = program_commit();
  std::optional<double> risk{}; ///< The failure probability at which its life was asked for.

  /// Whether it was added up from shards, of which the first may have been lost.
  bool merged = false;
  std::vector<std::shared_ptr<const StoredSamples>> stored{};

  std::uint64_t keep_failures = 0; ///< Requested, of each crack.
  /// By crack, the first so many, in the order of seed and number. Empty if none are requested.
  std::vector<std::vector<KeptFailure>> failures{};
  Labels labels{};
  std::optional<StoredVerdict> verdict{}; ///< It goes when the counts or their total change.

  /// No realisations yet.
  static RunRecord begin(Scenario scenario, Sampler wanted);

  [[nodiscard]] bool is_finished() const { return tally.realisations >= scenario.realisations; }
  /// Those of its segments, which are as many as the tally holds.
  [[nodiscard]] std::uint64_t listed_realisations() const;
  [[nodiscard]] double sampling_seconds() const;
  [[nodiscard]] std::string devices() const;
  /// The lowest realisation numbers of the run's seed, from `first` on, that would finish it.
  [[nodiscard]] std::vector<Range> missing() const;
  /// How many raw samples go with it: those of the unbroken run of realisations from `first`,
  /// as far as they are stored or can be drawn again.
  [[nodiscard]] std::uint64_t kept() const;
  /// Takes in more of a crack's failures, which are in order, and drops all but the first.
  void add_failures(std::size_t crack, const std::vector<KeptFailure>& more);
};

struct NamedRun {
  std::string name;
  RunRecord record;
};

/// Adds `more` to `total`. Throws InputError if their scenarios differ or they share realisations.
void merge_into(NamedRun& total, const NamedRun& more);

} // namespace fissura
