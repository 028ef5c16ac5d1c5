#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace fissura {

bool is_known_compressor(std::string_view name);

/// Appends a block of one of VTK's compressors. False if it is damaged, or not of that size. A
/// false size takes no more memory than the block could really fill.
bool decompress(std::string_view compressor, std::string block, std::uint64_t size,
                std::string& bytes);

} // namespace fissura
