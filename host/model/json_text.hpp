#pragma once

#include <string>
#include <string_view>

// Single JSON values, from the layer that already compiles the JSON library.

namespace fissura {

/// null unless it is finite.
std::string json_text(double number);
/// Bytes that are not UTF-8 become U+FFFD.
std::string json_text(std::string_view text);

/// Whether it is UTF-8 with no zero byte, at which HDF5 would end it.
bool is_plain_utf8(std::string_view text);
/// With U+FFFD for the bytes that are not UTF-8.
std::string as_utf8(std::string_view text);

} // namespace fissura
