#pragma once

#include <functional>
#include <optional>
#include <string>
#include <type_traits>

#include "fissura/archive/archive.hpp"
#include "hdf5.hpp"
#include "sample_store.hpp"

// What the readers and writers of runs, solutions and campaigns share. docs/archives.md has the
// format.

namespace fissura {

inline constexpr std::string_view campaign_format = "fissura-campaign";

/// Throws what reads as a damaged archive.
void expect(bool condition, const char* otherwise);

/// Runs `work` with HDF5 quiet, and words its failures as InputErrors of the file.
void reading(const std::filesystem::path& path, const std::function<void()>& work);
/// The same for writing. `fail` is given the system's error number, and must throw.
void writing(const std::function<void(int)>& fail, const std::function<void()>& work);

/// Checks that the file is an archive that this version reads. To be called within `reading`.
h5::Node open_archive(JournaledFile& file);

/// What `read` gives for the root of an archive.
template <class Read> auto read_file(const std::filesystem::path& path, Read&& read) {
  std::optional<std::invoke_result_t<Read, const h5::Node&>> result;
  reading(path, [&] {
    JournaledFile file(path, JournaledFile::Access::read);
    result.emplace(read(open_archive(file)));
  });
  return std::move(*result);
}

/// The attributes that say what kind of archive this is.
struct Stamp {
  std::string format;
  std::uint64_t version;
  std::string description, title;
};
void stamp(const h5::Node& root, const Stamp& kind);
/// Empty if it has none.
std::string format_of(const h5::Node& root);

void write_labels(const h5::Node& root, const Labels& labels);
Labels read_labels(const h5::Node& root);
std::optional<double> read_risk(const h5::Node& root);
void write_validation(const h5::Node& root, const std::optional<StoredVerdict>& verdict);
std::optional<StoredVerdict> read_validation(const h5::Node& root);

void write_scenario(const h5::Node& parent, const std::string& name, const std::string& json);
h5::Field times_field();
/// For the flags of `ClockRange` beside a dataset of times.
h5::Field clipping_field(const std::string& of_dataset);

/// Throws InputError for what could not be read back as it is.
void check_writable(const RunRecord& record);
/// A run, in the root of a file or in a group of a campaign.
void write_run_into(const h5::Node& root, const RunRecord& record, const SampleStore& samples);
RunRecord read_run_from(const h5::Node& file);
KeptSamples read_samples_from(const h5::Node& run, const std::string& crack, std::uint64_t offset,
                              std::size_t count);
/// With tips in place of lengths.
std::vector<Sample> samples_from(const KeptSamples& kept, const Grains& grains);

/// Throws InputError unless the campaign has this point.
void check_point(const h5::Node& campaign, std::size_t point);
/// With the realisations that the campaign now asks of it.
Scenario read_point_scenario(const h5::Node& campaign, std::size_t point);

} // namespace fissura
