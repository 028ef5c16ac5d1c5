#include "packed_chunk.hpp"

#include <cstdint>
#include <new>

#include <zlib.h>

namespace fissura::h5 {
namespace {

using Bytes = std::vector<unsigned char>;

/// The first byte of every item, then the second of every item, and so on.
Bytes shuffled(std::span<const std::byte> bytes, std::size_t item_size) {
  const std::size_t items = bytes.size() / item_size;
  Bytes planes(bytes.size());
  for (std::size_t place = 0; place < item_size; ++place) {
    for (std::size_t item = 0; item < items; ++item) {
      planes[place * items + item] = static_cast<unsigned char>(bytes[item * item_size + place]);
    }
  }
  return planes;
}

/// Shuffled samples have runs and uneven bytes, but few repeated strings, so none are searched for.
Bytes deflated(Bytes bytes) {
  constexpr int usual_memory_level = 8;
  z_stream stream{};
  if (deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS, usual_memory_level, Z_RLE) != Z_OK) {
    throw std::bad_alloc();
  }
  Bytes packed(deflateBound(&stream, bytes.size()));
  stream.next_in = bytes.data();
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = packed.data();
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH); // With the room of `deflateBound`, one call always finishes.
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

/// Fletcher's sums over big-endian pairs of bytes. They are in ones' complement, where a multiple
/// of 65,535 is 0 only if it is 0 itself. A chunk is too short to overflow 64 bits.
std::uint32_t fletcher32(const Bytes& bytes) {
  std::uint64_t sum = 0;
  std::uint64_t sum_of_sums = 0;
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    sum += bytes[at] * 256U + (at + 1 < bytes.size() ? bytes[at + 1] : 0U);
    sum_of_sums += sum;
  }
  const auto folded = [](std::uint64_t value) {
    return static_cast<std::uint32_t>(value == 0 ? 0 : (value - 1) % 0xFFFF + 1);
  };
  return folded(sum_of_sums) << 16 | folded(sum);
}

} // namespace

std::vector<unsigned char> pack_chunk(std::span<const std::byte> bytes, std::size_t item_size) {
  Bytes packed = deflated(shuffled(bytes, item_size));
  const std::uint32_t checksum = fletcher32(packed);
  for (int shift = 0; shift < 32; shift += 8) {
    packed.push_back(static_cast<unsigned char>(checksum >> shift));
  }
  return packed;
}

} // namespace fissura::h5
