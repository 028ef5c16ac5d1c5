#include "decompress.hpp"

#include <array>

#include <lz4.h>
#include <lzma.h>
#include <zlib.h>

#include "fissura/base/progress.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

bool from_zlib(std::string& block, std::uint64_t size, std::string& bytes) {
  z_stream stream{};
  stream.next_in = reinterpret_cast<Bytef*>(block.data());
  stream.avail_in = static_cast<uInt>(block.size());
  int status = inflateInit(&stream);
  std::array<char, 1 << 14> piece{};
  while (status == Z_OK && stream.total_out <= size) {
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece.size();
    status = inflate(&stream, Z_NO_FLUSH);
    bytes.append(piece.data(), piece.size() - stream.avail_out);
  }
  const bool whole = status == Z_STREAM_END && stream.total_out == size;
  inflateEnd(&stream);
  return whole;
}

bool from_lzma(const std::string& block, std::uint64_t size, std::string& bytes) {
  constexpr std::uint64_t most_memory = std::uint64_t{100}
                                        << 20; // Its strongest preset needs 65 MB.
  lzma_stream stream{};
  lzma_ret status = lzma_stream_decoder(&stream, most_memory, 0);
  stream.next_in = reinterpret_cast<const std::uint8_t*>(block.data());
  stream.avail_in = block.size();
  std::array<char, 1 << 14> piece{};
  while (status == LZMA_OK && stream.total_out <= size) {
    stream.next_out = reinterpret_cast<std::uint8_t*>(piece.data());
    stream.avail_out = piece.size();
    status = lzma_code(&stream, LZMA_FINISH);
    bytes.append(piece.data(), piece.size() - stream.avail_out);
  }
  const bool whole = status == LZMA_STREAM_END && stream.total_out == size;
  lzma_end(&stream);
  return whole;
}

bool from_lz4(const std::string& block, std::uint64_t size, std::string& bytes) {
  constexpr std::uint64_t best_ratio = 255;
  if (size > best_ratio * block.size() || size > LZ4_MAX_INPUT_SIZE ||
      block.size() > LZ4_MAX_INPUT_SIZE) {
    return false;
  }
  const std::size_t start = bytes.size();
  bytes.resize(start + size);
  return LZ4_decompress_safe(block.data(), &bytes[start], static_cast<int>(block.size()),
                             static_cast<int>(size)) == static_cast<int>(size);
}

} // namespace

bool is_known_compressor(std::string_view name) {
  return is_among(name, " vtkZLibDataCompressor vtkLZ4DataCompressor vtkLZMADataCompressor ");
}

bool decompress(std::string_view compressor, std::string block, std::uint64_t size,
                std::string& bytes) {
  check_in();
  return compressor == "vtkLZ4DataCompressor"    ? from_lz4(block, size, bytes)
         : compressor == "vtkLZMADataCompressor" ? from_lzma(block, size, bytes)
                                                 : from_zlib(block, size, bytes);
}

} // namespace fissura
