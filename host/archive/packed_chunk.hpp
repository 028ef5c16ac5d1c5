#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace fissura::h5 {

/// A chunk of numbers of `item_size` bytes, as the filters of `Node::create_dataset` would leave
/// it: shuffled, deflated, and with a Fletcher checksum. Unlike HDF5, it can run on many threads at
/// once.
std::vector<unsigned char> pack_chunk(std::span<const std::byte> bytes, std::size_t item_size);

} // namespace fissura::h5
