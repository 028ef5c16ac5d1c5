#include "fissura/base/whole_file.hpp"

#include <cerrno>
#include <random>
#include <system_error>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "fissura/base/errors.hpp"

namespace fissura {
namespace {

namespace fs = std::filesystem;

std::string temporary_prefix(const fs::path& target) {
  return "." + target.filename().string().substr(0, 200) + ".partial-";
}

fs::path folder_of(const fs::path& file) {
  return file.has_parent_path() ? file.parent_path() : fs::path(".");
}

/// Renaming over a link would replace the link, not the file that the user means.
fs::path behind_links(const fs::path& file) {
  std::error_code error;
  const fs::path real = fs::is_symlink(file, error) ? fs::weakly_canonical(file, error) : file;
  return real.empty() ? file : real;
}

} // namespace

PendingFile::PendingFile(const fs::path& target) : target_(behind_links(target)) {
  std::error_code error;
  if (target_.filename().empty() ||
      (fs::exists(target_, error) && !fs::is_regular_file(target_, error))) {
    throw InputError({target.string()}, "this is not an ordinary file; give a file name to write");
  }
  std::random_device entropy;
  temporary_ = folder_of(target_) /
               fmt::format("{}{:08x}{:08x}", temporary_prefix(target_), entropy(), entropy());
  descriptor_ = open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor_ >= 0) {
    return;
  }
  const int cause = errno;
  if (cause == ENOSPC || cause == EDQUOT || cause == EIO) {
    fail(cause);
  }
  throw InputError({target.string()},
                   "cannot write there: " + std::generic_category().message(cause) +
                       "; choose a folder that exists and is writable");
}

PendingFile::~PendingFile() {
  close(descriptor_);
  unlink(temporary_.c_str());
}

void PendingFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) {
      fail(errno);
    }
    bytes.remove_prefix(written < 0 ? 0 : static_cast<std::size_t>(written));
  }
}

void PendingFile::sync() const {
  if (fsync(descriptor_) != 0) {
    fail(errno);
  }
}

void PendingFile::commit() {
  sync();
  if (rename(temporary_.c_str(), target_.c_str()) != 0) {
    fail(errno);
  }
  // Some file systems cannot sync a folder. The file is whole either way.
  const int folder = open(folder_of(target_).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder >= 0) {
    fsync(folder);
    close(folder);
  }
}

void PendingFile::fail(int error_number) const {
  throw MachineError(fmt::format(
      "{}: could not be written: {}; any earlier version is untouched, so make room and try again",
      target_.string(), std::generic_category().message(error_number)));
}

void write_whole_file(const fs::path& path, std::string_view content) {
  PendingFile file(path);
  file.append(content);
  file.commit();
}

void check_output(const fs::path& path, Overwrite overwrite) {
  const PendingFile probe(path);
  std::error_code error;
  if (overwrite == Overwrite::refuse && fs::exists(path, error)) {
    throw InputError({path.string()},
                     "this file exists; add --force to replace it, or choose another with -o");
  }
}

void remove_leftovers(const fs::path& target) {
  const fs::path real = behind_links(target);
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_of(real), error)) {
    if (entry.path().filename().string().starts_with(temporary_prefix(real))) {
      fs::remove(entry.path(), error);
    }
  }
}

} // namespace fissura
