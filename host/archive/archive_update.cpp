#include "archive_update.hpp"

#include "archive_checks.hpp"
#include "campaign_tables.hpp"
#include "fissura/base/errors.hpp"

namespace fissura {

ArchiveUpdate::ArchiveUpdate(std::filesystem::path path) : path_(std::move(path)) {
  pending_.emplace(path_);
  writing([this](int error) { fail(error); },
          [&] {
            h5::Node::create_file(pending_->path()).close();
            file_.emplace(pending_->path(), JournaledFile::Access::update);
          });
}

ArchiveUpdate::ArchiveUpdate(std::filesystem::path path, Exclusive exclusive)
    : path_(std::move(path)) {
  const std::uint64_t in_use =
      read_file(path_, [](const h5::Node& root) { return root.bytes_in_use(); });
  writing([this](int error) { fail(error); },
          [&] {
            if (exclusive == Exclusive::no) {
              // Two writers in one file would ruin it. With a copy, the other sees that it is
              // replaced.
              PendingFile copy(path_);
              JournaledFile(path_, JournaledFile::Access::read).copy_to(copy);
              copy.commit();
            }
            file_.emplace(path_, JournaledFile::Access::update);
            file_->forget_from(in_use);
          });
}

ArchiveUpdate::~ArchiveUpdate() {
  const h5::Quiet quiet;
  root_.reset();
}

const h5::Node& ArchiveUpdate::root() {
  if (!root_) {
    root_.emplace(h5::Node::open_file(*file_));
  }
  return *root_;
}

void ArchiveUpdate::read(const std::function<void(const h5::Node&)>& work) {
  write([](const h5::Node& /*root*/) {}); // Opening it writes, and may fail as writing does.
  reading(path_, [&] { work(root()); });
}

void ArchiveUpdate::write(const std::function<void(const h5::Node&)>& work) {
  writing([this](int error) { fail(error); }, [&] { work(root()); });
}

/// Closing the root makes HDF5 hand over all that it still holds. A new archive gets its name only
/// after that is on disk. If another file has taken the name meanwhile, the work is saved aside.
void ArchiveUpdate::commit() {
  write([&](const h5::Node& /*root*/) {
    root_->close();
    root_.reset();
    if (file_->is_replaced()) {
      PendingFile aside(name_aside(path_));
      file_->copy_to(aside);
      aside.commit();
      throw replaced_archive(path_);
    }
    file_->commit();
    if (pending_) {
      pending_->commit();
      pending_.reset();
      file_->set_path(path_);
    }
  });
}

void ArchiveUpdate::fail(int error_number) const { throw failure_to_write(path_, error_number); }

void write_verdict(const std::filesystem::path& path, const StoredVerdict& verdict,
                   Exclusive exclusive) {
  ArchiveUpdate update(path, exclusive);
  update.read([&](const h5::Node& root) {
    const bool is_campaign = format_of(root) == campaign_format;
    const std::uint64_t held =
        is_campaign ? read_campaign_tables(root).realisations() : root.count("realisations");
    if (held != verdict.realisations) {
      throw InputError("it has changed since it was validated; validate it again");
    }
  });
  update.write([&](const h5::Node& root) {
    root.remove("validation");
    write_validation(root, verdict);
  });
  update.commit();
}

} // namespace fissura
