#include "archive_lock.hpp"

#include <cerrno>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fissura/base/errors.hpp"

namespace fissura {

ArchiveLock::ArchiveLock(const std::filesystem::path& archive, Overwrite overwrite) {
  check_output(archive, Overwrite::allow);
  take(std::filesystem::weakly_canonical(std::filesystem::absolute(archive)));
  try {
    check_output(archive, overwrite);
    if (held_) {
      remove_leftovers(archive);
    }
  } catch (...) {
    release();
    throw;
  }
}

void ArchiveLock::take(const std::filesystem::path& target) {
  path_ = target.parent_path() / ("." + target.filename().string().substr(0, 200) + ".lock");
  // The last holder deletes the file, so one that was opened before that has to be let go.
  for (int attempt = 0; attempt < 100 && !held_; ++attempt) {
    close(descriptor_);
    descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor_ >= 0 && flock(descriptor_, LOCK_EX | LOCK_NB) == 0) {
      struct stat own {};
      struct stat named {};
      held_ = fstat(descriptor_, &own) == 0 && stat(path_.c_str(), &named) == 0 &&
              own.st_ino == named.st_ino;
    } else if (errno == EWOULDBLOCK) {
      close(descriptor_);
      throw InputError({target.string()},
                       "another run is writing this archive; wait for it, or choose another file");
    } else {
      return;
    }
  }
}

void ArchiveLock::release() {
  unlink(path_.c_str());
  close(descriptor_);
}

} // namespace fissura
