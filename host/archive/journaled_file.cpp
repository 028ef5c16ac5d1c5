#include "journaled_file.hpp"

#include <array>
#include <chrono>
#include <thread>
#include <utility>
#include <vector>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "positioned_io.hpp"

namespace fissura {
namespace {

constexpr std::uint64_t page_size = 4096;
using Page = std::array<std::byte, page_size>;

/// A journal starts at a whole page. It has the changed pages, their numbers, and last this, which
/// is written only when the rest is on disk.
struct Seal {
  static constexpr std::uint64_t own_mark = 0x4C4E524A53534946; // "FISSJRNL", little-endian.

  std::uint64_t mark = own_mark;
  std::uint64_t start = 0, pages = 0;
  std::uint64_t size = 0; ///< Of the file once the journal is applied.

  [[nodiscard]] std::uint64_t numbers_start() const { return start + pages * page_size; }
  [[nodiscard]] std::uint64_t own_start() const {
    return numbers_start() + pages * sizeof(std::uint64_t);
  }
};

std::uint64_t up_to_page(std::uint64_t bytes) {
  return (bytes + page_size - 1) / page_size * page_size;
}

std::uint64_t size_on_disk(int descriptor) {
  struct stat status {};
  system_checked(fstat(descriptor, &status));
  return static_cast<std::uint64_t>(status.st_size);
}

/// False if another holds a lock. Where the file system has none, there is nobody to wait for.
bool try_lock(int descriptor, int kind) {
  return flock(descriptor, kind | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

/// A commit holds its lock for a few writes. Whoever holds one for longer is some other program,
/// and the checksums will tell whether it has left the file fit to read.
void wait_for_commit(int descriptor) {
  constexpr std::chrono::milliseconds nap(5);
  constexpr int most_naps = 2000;
  for (int naps = 0; naps < most_naps && !try_lock(descriptor, LOCK_SH); ++naps) {
    std::this_thread::sleep_for(nap);
  }
}

} // namespace

JournaledFile::JournaledFile(std::filesystem::path path, Access access)
    : path_(std::move(path)), access_(access) {
  try {
    open_path();
    if (is_writable() && is_sealed_) {
      commit();
    }
  } catch (...) {
    close(descriptor_);
    throw;
  }
}

JournaledFile::~JournaledFile() {
  if (is_writable() && !is_sealed_) {
    // If this fails, the bytes only wait for the next writer to drop them.
    [[maybe_unused]] const int status = ftruncate(descriptor_, static_cast<off_t>(committed_size_));
  }
  close(descriptor_);
}

void JournaledFile::open_path() {
  descriptor_ =
      system_checked(open(path_.c_str(), (is_writable() ? O_RDWR : O_RDONLY) | O_CLOEXEC));
  if (!is_writable()) {
    wait_for_commit(descriptor_);
  }
  size_ = committed_size_ = size_on_disk(descriptor_);
  find_journal();
}

void JournaledFile::find_journal() {
  Seal seal;
  if (size_ < sizeof seal) {
    return;
  }
  read_at(descriptor_, size_ - sizeof seal, std::as_writable_bytes(std::span(&seal, 1)));
  if (seal.mark != Seal::own_mark || seal.pages > size_ / page_size || seal.size > seal.start ||
      seal.own_start() != size_ - sizeof seal) {
    return;
  }
  std::vector<std::uint64_t> numbers(seal.pages);
  read_at(descriptor_, seal.numbers_start(), std::as_writable_bytes(std::span(numbers)));
  for (std::size_t entry = 0; entry < numbers.size(); ++entry) {
    held_[numbers[entry]] = seal.start + entry * page_size;
  }
  size_ = seal.size;
  is_sealed_ = true;
}

bool JournaledFile::is_replaced() const {
  struct stat own {};
  struct stat named {};
  return stat(path_.c_str(), &named) == 0 && fstat(descriptor_, &own) == 0 &&
         own.st_ino != named.st_ino;
}

void JournaledFile::forget_from(std::uint64_t size) {
  if (size < committed_size_) {
    system_checked(ftruncate(descriptor_, static_cast<off_t>(size)));
    size_ = committed_size_ = size;
  }
}

int JournaledFile::descriptor_of_held() const {
  return aside_ ? aside_->descriptor() : descriptor_;
}

void JournaledFile::read(std::uint64_t offset, std::span<std::byte> bytes) const {
  read_at(descriptor_, offset, bytes);
  const std::uint64_t end = offset + bytes.size();
  for (auto page = held_.lower_bound(offset / page_size);
       page != held_.end() && page->first * page_size < end; ++page) {
    const std::uint64_t from = std::max(offset, page->first * page_size);
    const std::uint64_t to = std::min(end, (page->first + 1) * page_size);
    read_at(descriptor_of_held(), page->second + from % page_size,
            bytes.subspan(from - offset, to - from));
  }
}

void JournaledFile::write(std::uint64_t offset, std::span<const std::byte> bytes) {
  size_ = std::max(size_, offset + bytes.size());
  while (!bytes.empty() && offset < up_to_page(committed_size_)) {
    if (!aside_) {
      aside_ = std::make_unique<PendingFile>(path_);
      unlink(aside_->path().c_str()); // It needs no name, and a kill then leaves nothing behind.
    }
    const std::uint64_t page = offset / page_size;
    if (!held_.contains(page)) {
      Page before;
      const std::uint64_t place = held_.size() * page_size;
      read_at(descriptor_, page * page_size, before);
      write_at(aside_->descriptor(), place, before);
      held_[page] = place;
    }
    const std::size_t part = std::min<std::size_t>(bytes.size(), page_size - offset % page_size);
    write_at(aside_->descriptor(), held_[page] + offset % page_size, bytes.first(part));
    bytes = bytes.subspan(part);
    offset += part;
  }
  write_at(descriptor_, offset, bytes);
}

void JournaledFile::commit() {
  system_checked(fsync(descriptor_)); // The slow part, which keeps no reader waiting.
  if (!try_lock(descriptor_, LOCK_EX)) {
    commit_as_copy();
    return;
  }
  if (!is_sealed_) {
    append_journal();
  }
  apply_journal();
  flock(descriptor_, LOCK_UN);
}

void JournaledFile::append_journal() {
  const Seal seal{.start = up_to_page(std::max(size_, size_on_disk(descriptor_))),
                  .pages = held_.size(),
                  .size = size_};
  std::vector<std::uint64_t> numbers;
  Page bytes;
  for (const auto& [page, place] : held_) {
    read_at(descriptor_of_held(), place, bytes);
    write_at(descriptor_, seal.start + numbers.size() * page_size, bytes);
    numbers.push_back(page);
  }
  write_at(descriptor_, seal.numbers_start(), std::as_bytes(std::span(numbers)));
  system_checked(fsync(descriptor_));
  write_at(descriptor_, seal.own_start(), std::as_bytes(std::span(&seal, 1)));
  is_sealed_ = true;
  system_checked(fsync(descriptor_));
}

void JournaledFile::apply_journal() {
  Page bytes;
  for (const auto& [page, place] : held_) {
    read_at(descriptor_of_held(), place, bytes);
    write_at(descriptor_, page * page_size, bytes);
  }
  system_checked(fsync(descriptor_));
  system_checked(ftruncate(descriptor_, static_cast<off_t>(size_)));
  held_.clear();
  aside_.reset();
  committed_size_ = size_;
  is_sealed_ = false;
  system_checked(fsync(descriptor_));
}

void JournaledFile::copy_to(PendingFile& copy) const {
  constexpr std::uint64_t piece = 1 << 20;
  std::vector<std::byte> bytes;
  for (std::uint64_t offset = 0; offset < size_; offset += piece) {
    bytes.resize(std::min(piece, size_ - offset));
    read(offset, bytes);
    write_at(copy.descriptor(), offset, bytes);
  }
}

void JournaledFile::commit_as_copy() {
  PendingFile copy(path_);
  copy_to(copy);
  copy.commit();
  const int own = system_checked(fcntl(copy.descriptor(), F_DUPFD_CLOEXEC, 0));
  close(std::exchange(descriptor_, own));
  held_.clear();
  aside_.reset();
  committed_size_ = size_;
  is_sealed_ = false;
}

} // namespace fissura
