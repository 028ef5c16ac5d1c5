#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

struct zip;

namespace fissura {

/// The parts of a zip file in memory, which must outlive this. Throws InputError.
class ZipFile {
public:
  static constexpr std::size_t most_unpacked = std::size_t{100} << 20;

  ZipFile(std::string_view bytes, std::string file);

  /// Empty if there is no such part. All that are read count towards `most_unpacked`.
  std::optional<std::string> read(const std::string& part);
  [[noreturn]] void fail(const std::string& cause) const;

private:
  std::string file_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t unpacked_ = 0;
};

} // namespace fissura
