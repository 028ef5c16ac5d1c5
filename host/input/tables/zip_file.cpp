#include "zip_file.hpp"

#include <array>

#include <zip.h>

#include "fissura/base/errors.hpp"
#include "fissura/base/progress.hpp"

namespace fissura {

ZipFile::ZipFile(std::string_view bytes, std::string file)
    : file_(std::move(file)), archive_(nullptr, zip_discard) {
  if (zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr)) {
    archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!archive_) {
      zip_source_free(source);
    }
  }
  if (!archive_) {
    fail("it cannot be unpacked");
  }
}

void ZipFile::fail(const std::string& cause) const {
  throw InputError({file_}, "this is not a whole .xlsx workbook: " + cause +
                                "; save it again as .xlsx, or save the sheet as CSV");
}

std::optional<std::string> ZipFile::read(const std::string& part) {
  const zip_int64_t index = zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE);
  if (index < 0) {
    return std::nullopt;
  }
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> stream(
      zip_fopen_index(archive_.get(), static_cast<zip_uint64_t>(index), 0), zip_fclose);
  std::string content;
  std::array<char, 1 << 16> chunk{};
  // The size that the file declares may be false, so the limit is on what comes out.
  for (zip_int64_t size = 1; size > 0;) {
    check_in();
    size = stream ? zip_fread(stream.get(), chunk.data(), chunk.size()) : -1;
    if (size < 0) {
      fail("a part of it is damaged or locked");
    }
    unpacked_ += static_cast<std::size_t>(size);
    if (unpacked_ > most_unpacked) {
      throw InputError({file_}, "unpacked, this workbook is past the limit of 100 MB; save the "
                                "sheet as CSV");
    }
    content.append(chunk.data(), static_cast<std::size_t>(size));
  }
  return content;
}

} // namespace fissura
