#include "sample_store.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <utility>

#include "archive_layout.hpp"
#include "fissura/base/parallel.hpp"
#include "packed_chunk.hpp"
#include "positioned_io.hpp"

namespace fissura {
namespace {

/// Each crack has a page or two open, so many cracks get small ones.
std::uint64_t page_size_for(std::size_t cracks) {
  constexpr std::uint64_t open_samples = 1 << 19;
  return std::clamp<std::uint64_t>(std::bit_floor(open_samples / std::max<std::size_t>(cracks, 1)),
                                   1 << 10, 1 << 16);
}

template <class Value, class Convert>
std::vector<Value> converted(std::span<const Sample> samples, Convert convert) {
  std::vector<Value> values(samples.size());
  std::ranges::transform(samples, values.begin(), convert);
  return values;
}

} // namespace

SampleStore::SampleStore(const RunRecord& record, std::filesystem::path archive)
    : archive_(std::move(archive)), seed_(record.scenario.seed), first_(record.first),
      keep_(record.keep), page_size_(page_size_for(record.scenario.cracks.size())) {
  for (std::size_t crack = 0; keep_ > 0 && crack < record.scenario.cracks.size(); ++crack) {
    const Crack& own = record.scenario.cracks[crack];
    grains_.push_back({cut_grains(own, record.scenario.material.grain_size).edges});
    clocks_.push_back(clock_range(record.scenario, own));
  }
}

bool SampleStore::is_for(const RunRecord& record) const {
  return record.scenario.seed == seed_ && record.first == first_ && record.keep == keep_;
}

void SampleStore::add(const KeptEnds& ends) {
  FullPages full;
  for (std::size_t crack = 0; crack < ends.size(); ++crack) {
    enter(crack, ends[crack], full);
  }
  pack(full);
}

void SampleStore::add_in_a_row(std::size_t crack, std::uint64_t first,
                               std::span<const Sample> samples) {
  KeptEnds ends(crack + 1);
  ends[crack].reserve(samples.size());
  for (const Sample& sample : samples) {
    ends[crack].push_back({first++, sample});
  }
  add(ends);
}

void SampleStore::add_archived(
    const std::function<KeptSamples(std::size_t, std::uint64_t, std::size_t)>& read, Range held) {
  constexpr std::uint64_t piece = 1 << 18;
  for (std::size_t crack = 0; crack < grains_.size(); ++crack) {
    for (std::uint64_t offset = 0; offset < held.count; offset += piece) {
      const KeptSamples kept = read(crack, offset, std::min(piece, held.count - offset));
      add_in_a_row(crack, held.first + offset, samples_from(kept, grains_[crack]));
    }
  }
}

void SampleStore::fill(std::uint64_t count, const SampleSource& source) {
  for (std::size_t crack = 0; crack < grains_.size(); ++crack) {
    for (std::uint64_t offset = 0; offset < count; offset += page_size_) {
      const PageKey key{crack, offset / page_size_};
      const auto size = static_cast<std::ptrdiff_t>(std::min(page_size_, count - offset));
      const auto open = open_.find(key);
      const bool is_held =
          open == open_.end()
              ? packed_.contains({key, Column::time})
              : std::all_of(open->second.samples.begin(), open->second.samples.begin() + size,
                            [](const Sample& sample) { return sample.tip >= 0; });
      if (!is_held) {
        std::vector<Sample> samples(static_cast<std::size_t>(size));
        source(crack, offset, samples);
        add_in_a_row(crack, first_ + offset, samples);
      }
    }
  }
}

void SampleStore::enter(std::size_t crack, std::span<const KeptEnd> ends, FullPages& full) {
  const std::lock_guard lock(mutex_);
  auto open = open_.end();
  for (const KeptEnd& kept : ends) {
    if (kept.number < first_ || kept.number - first_ >= keep_) {
      continue;
    }
    const std::uint64_t offset = kept.number - first_;
    const PageKey key{crack, offset >> std::countr_zero(page_size_)};
    if (open == open_.end() || open->first != key) {
      open = open_.try_emplace(key).first;
      open->second.samples.resize(std::min(page_size_, keep_), {-1, 0});
    }
    Sample& place = open->second.samples[offset & (page_size_ - 1)];
    open->second.filled += place.tip < 0 ? 1 : 0;
    place = kept.end;
    if (open->second.filled == page_size_) {
      full.emplace_back(key, std::move(open->second.samples));
      open_.erase(std::exchange(open, open_.end()));
    }
  }
}

/// Calls `use` with a vector of the column's values for these samples, which start a page.
template <class Use>
void SampleStore::with_values(Column column, PageKey key, std::span<const Sample> samples,
                              Use use) const {
  const std::vector<double>& edges = grains_[key.first].edges;
  const ClockRange& clock = clocks_[key.first];
  switch (column) {
  case Column::number: {
    std::vector<std::uint64_t> numbers(samples.size());
    std::iota(numbers.begin(), numbers.end(), first_ + key.second * page_size_);
    return use(numbers);
  }
  case Column::length:
    return use(converted<double>(
        samples, [&](Sample sample) { return edges[static_cast<std::size_t>(sample.tip)]; }));
  case Column::time:
    return use(converted<double>(samples, &Sample::time));
  case Column::clipping:
    return use(
        converted<std::int8_t>(samples, [&](Sample sample) { return clock.flag(sample.time); }));
  }
}

void SampleStore::pack(const FullPages& full) {
  constexpr std::array columns{Column::time, Column::length, Column::number, Column::clipping};
  parallel_for(full.size() * columns.size(), [&](std::size_t task) {
    const PageKey key = full[task / columns.size()].first;
    const Column column = columns[task % columns.size()];
    if (column == Column::number && key.first > 0) { // The cracks share the first one's.
      return;
    }
    std::vector<unsigned char> chunk;
    with_values(column, key, full[task / columns.size()].second, [&](const auto& values) {
      chunk = h5::pack_chunk(std::as_bytes(std::span(values)), sizeof values[0]);
    });
    const std::lock_guard lock(mutex_);
    if (!spool_) {
      spool_ = std::make_unique<PendingFile>(archive_);
    }
    spool_->append({reinterpret_cast<const char*>(chunk.data()), chunk.size()});
    packed_[{key, column}] = {spooled_bytes_, chunk.size()};
    spooled_bytes_ += chunk.size();
  });
}

void SampleStore::write_column(const h5::Node& dataset, Column column, std::size_t crack) const {
  const std::uint64_t count = dataset.shape()[0];
  std::vector<unsigned char> chunk;
  for (std::uint64_t offset = 0; offset < count; offset += page_size_) {
    const PageKey key{crack, offset / page_size_};
    if (const auto packed = packed_.find({key, column}); packed != packed_.end()) {
      chunk.resize(packed->second.count);
      read_at(spool_->descriptor(), packed->second.first, std::as_writable_bytes(std::span(chunk)));
      dataset.write_chunk(offset, chunk);
    } else {
      const std::span samples(open_.at(key).samples.data(), std::min(page_size_, count - offset));
      with_values(column, key, samples,
                  [&](const auto& values) { dataset.write_part(offset, values); });
    }
  }
}

h5::Node SampleStore::write_numbers(const h5::Node& run, std::uint64_t count) const {
  h5::Node numbers =
      run.create_dataset({"realisation", "Number of each raw sample, as `fissura replay` takes it"},
                         h5::native_type<std::uint64_t>(), {count}, std::min(count, page_size_));
  write_column(numbers, Column::number, 0);
  numbers.make_scale();
  return numbers;
}

void SampleStore::write_crack(const h5::Node& group, std::size_t crack,
                              const h5::Node& numbers) const {
  const h5::Shape shape = numbers.shape();
  const auto write = [&](const h5::Field& field, hid_t type, Column column) {
    const h5::Node dataset =
        group.create_dataset(field, type, shape, std::min<std::uint64_t>(shape[0], page_size_));
    write_column(dataset, column, crack);
    dataset.attach_scales({&numbers});
  };
  write({"arrest_length", "Where the tip stops for good; for a failure, the end of the path", "m"},
        h5::native_type<double>(), Column::length);
  write({"arrest_time", "When it gets there", "s"}, h5::native_type<double>(), Column::time);
  write(clipping_field("arrest_time"), h5::native_type<std::int8_t>(), Column::clipping);
}

} // namespace fissura
