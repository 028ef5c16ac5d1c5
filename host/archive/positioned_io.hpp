#pragma once

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <span>
#include <system_error>

#include <unistd.h>

// Whole reads and writes at a place in a file. They throw `std::system_error`.

namespace fissura {

template <class Status> Status system_checked(Status status) {
  if (status < 0) {
    throw std::system_error(errno, std::generic_category());
  }
  return status;
}

/// Past the end of the file there are zeros.
inline void read_at(int descriptor, std::uint64_t offset, std::span<std::byte> bytes) {
  while (!bytes.empty()) {
    const auto moved = static_cast<std::size_t>(
        system_checked(pread(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset))));
    if (moved == 0) {
      std::ranges::fill(bytes, std::byte{0});
      return;
    }
    bytes = bytes.subspan(moved);
    offset += moved;
  }
}

inline void write_at(int descriptor, std::uint64_t offset, std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const auto moved = static_cast<std::size_t>(
        system_checked(pwrite(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset))));
    bytes = bytes.subspan(moved);
    offset += moved;
  }
}

} // namespace fissura
