#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "fissura/archive/archive.hpp"
#include "fissura/plan/clock_range.hpp"

namespace fissura {

namespace h5 {
class Node;
}

/// Holds a run's raw samples from one checkpoint to the next. They come in any order and fill
/// pages. A full page is compressed once, as chunks of the archive, and waits in a file beside
/// that, so memory does not grow and a checkpoint only has to copy.
class SampleStore {
public:
  /// For the samples that the record's `keep` asks for, from its `first` on.
  SampleStore(const RunRecord& record, std::filesystem::path archive);

  /// Whether the record asks for the same samples as that one did.
  [[nodiscard]] bool is_for(const RunRecord& record) const;

  /// Those of other realisations are passed over. Several threads may call it at once.
  void add(const KeptEnds& ends);
  /// Takes in those of the same run's archive, which has the `held` realisations.
  void add_archived(const std::function<KeptSamples(std::size_t crack, std::uint64_t offset,
                                                    std::size_t count)>& read,
                    Range held);
  /// Takes from the source those of the first `count` that it lacks.
  void fill(std::uint64_t count, const SampleSource& source);

  /// The scale that numbers the first `count`, which it must hold.
  [[nodiscard]] h5::Node write_numbers(const h5::Node& run, std::uint64_t count) const;
  /// As many of one crack's.
  void write_crack(const h5::Node& group, std::size_t crack, const h5::Node& numbers) const;

private:
  enum class Column : std::uint8_t { number, length, time, clipping };
  using PageKey = std::pair<std::size_t, std::uint64_t>; ///< Its crack and its number.
  struct OpenPage {
    std::vector<Sample> samples; ///< A tip below 0 marks one that has not come.
    std::uint64_t filled = 0;
  };
  using FullPages = std::vector<std::pair<PageKey, std::vector<Sample>>>;

  void add_in_a_row(std::size_t crack, std::uint64_t first, std::span<const Sample> samples);
  void enter(std::size_t crack, std::span<const KeptEnd> ends, FullPages& full);
  void pack(const FullPages& full);
  template <class Use>
  void with_values(Column column, PageKey key, std::span<const Sample> samples, Use use) const;
  void write_column(const h5::Node& dataset, Column column, std::size_t crack) const;

  std::filesystem::path archive_;
  std::uint64_t seed_, first_, keep_, page_size_;
  std::vector<Grains> grains_; ///< By crack, as is the next.
  std::vector<ClockRange> clocks_;

  std::mutex mutex_;
  std::map<PageKey, OpenPage> open_;
  std::map<std::pair<PageKey, Column>, Range> packed_; ///< The bytes of each chunk in `spool_`.
  std::unique_ptr<PendingFile> spool_;
  std::uint64_t spooled_bytes_ = 0;
};

/// `write_run`, with the samples that a store holds.
void write_run_with(PendingFile& file, const RunRecord& record, const SampleStore& samples);

} // namespace fissura
