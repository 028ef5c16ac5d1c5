#include "vtu_file.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstring>
#include <stdexcept>

#include <fmt/core.h>

#include "decompress.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

class BadArray : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// Raw bytes, or base64 in which a header and its data may each have their own padding.
class ByteSource {
public:
  enum class Encoding : bool { raw, base64 };

  ByteSource(std::string_view text, Encoding encoding) : rest_(text), encoding_(encoding) {}

  std::string take(std::uint64_t size) {
    if (size > rest_.size() + spare_.size()) {
      throw BadArray("declares more bytes than the file holds");
    }
    std::string bytes = std::move(spare_);
    if (encoding_ == Encoding::raw) {
      bytes = rest_.substr(0, size);
      rest_.remove_prefix(size);
    }
    bytes.reserve(size + 2);
    while (bytes.size() < size) {
      if (!decode_plain_group(bytes)) {
        decode_group(bytes);
      }
    }
    spare_ = bytes.substr(size);
    bytes.resize(size);
    return bytes;
  }

private:
  static int digit(char letter) {
    if (letter >= 'A' && letter <= 'Z') {
      return letter - 'A';
    }
    if (letter >= 'a' && letter <= 'z') {
      return letter - 'a' + 26;
    }
    if (letter >= '0' && letter <= '9') {
      return letter - '0' + 52;
    }
    if (letter != '+' && letter != '/') {
      throw BadArray("is not valid base64");
    }
    return letter == '+' ? 62 : 63;
  }

  /// Nearly every group is four digits, with no blank or padding.
  bool decode_plain_group(std::string& bytes) {
    static const std::array<int, 256> digits = [] {
      std::array<int, 256> all{};
      all.fill(-1);
      for (const char letter :
           std::string_view("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/")) {
        all[static_cast<unsigned char>(letter)] = digit(letter);
      }
      return all;
    }();
    int bits = rest_.size() < 4 ? -1 : 0;
    for (std::size_t at = 0; at < 4 && bits >= 0; ++at) {
      bits = bits << 6 | digits[static_cast<unsigned char>(rest_[at])];
    }
    for (int shift = 16; shift >= 0 && bits >= 0; shift -= 8) {
      bytes += static_cast<char>(bits >> shift);
    }
    rest_.remove_prefix(bits >= 0 ? 4 : 0);
    return bits >= 0;
  }

  void decode_group(std::string& bytes) {
    std::uint32_t bits = 0;
    int padding = 0;
    for (int letters = 0; letters < 4; rest_.remove_prefix(1)) {
      if (rest_.empty()) {
        throw BadArray("declares more bytes than the file holds");
      }
      if (static_cast<unsigned char>(rest_[0]) > ' ') {
        padding += rest_[0] == '=' ? 1 : 0;
        bits = bits << 6 | static_cast<std::uint32_t>(rest_[0] == '=' ? 0 : digit(rest_[0]));
        ++letters;
      }
    }
    for (int byte = 0; byte < 3 - padding; ++byte) {
      bytes += static_cast<char>(bits >> (16 - 8 * byte));
    }
  }

  std::string_view rest_;
  Encoding encoding_;
  std::string spare_;
};

template <class Number> Number value_at(const char* bytes, bool big_endian) {
  std::array<char, sizeof(Number)> copy{};
  std::memcpy(copy.data(), bytes, sizeof(Number));
  if (big_endian != (std::endian::native == std::endian::big)) {
    std::ranges::reverse(copy);
  }
  return std::bit_cast<Number>(copy);
}

struct NumberType {
  std::string_view name;
  std::size_t size;
  double (*read)(const char*, bool);
};

template <class Number> constexpr NumberType number_type(std::string_view name) {
  return {name, sizeof(Number), [](const char* bytes, bool big) {
            return static_cast<double>(value_at<Number>(bytes, big));
          }};
}

constexpr std::array number_types{
    number_type<double>("Float64"),     number_type<float>("Float32"),
    number_type<std::int64_t>("Int64"), number_type<std::uint64_t>("UInt64"),
    number_type<std::int32_t>("Int32"), number_type<std::uint32_t>("UInt32"),
    number_type<std::int16_t>("Int16"), number_type<std::uint16_t>("UInt16"),
    number_type<std::int8_t>("Int8"),   number_type<std::uint8_t>("UInt8")};

std::vector<double> read_ascii(std::string_view text) {
  constexpr std::size_t values_between_checks = 4096;
  std::vector<double> values;
  const char* end = text.data() + text.size();
  const auto is_blank = [](char letter) { return static_cast<unsigned char>(letter) <= ' '; };
  for (const char* at = text.data(); (at = std::find_if_not(at, end, is_blank)) != end;) {
    const std::string_view word(at, std::find_if(at, end, is_blank));
    const std::optional<double> value =
        word.find(',') == std::string_view::npos ? parse_number(word) : std::nullopt;
    if (!value && !is_among(lower_case(word), " nan -nan ")) {
      throw BadArray("holds " + in_quotes(word) + ", which is not a finite number");
    }
    values.push_back(value.value_or(NAN));
    at += word.size();
    if (values.size() % values_between_checks == 0) {
      check_in();
    }
  }
  return values;
}

std::string_view text_of(pugi::xml_node array) {
  return array.find_child([](pugi::xml_node child) { return child.type() == pugi::node_pcdata; })
      .value();
}

bool is_ascii(pugi::xml_node array) {
  return std::string_view(array.attribute("format").as_string("ascii")) == "ascii";
}

bool is_appended(pugi::xml_node array) {
  return std::string_view(array.attribute("format").value()) == "appended";
}

bool is_big_endian(pugi::xml_node root) {
  return std::string_view(root.attribute("byte_order").value()) == "BigEndian";
}

const NumberType& type_of(pugi::xml_node array) {
  const std::string_view name = array.attribute("type").value();
  const auto* type = std::ranges::find(number_types, name, &NumberType::name);
  if (type == number_types.end()) {
    throw BadArray("has the unknown type " + in_quotes(name));
  }
  return *type;
}

/// An array that is not text. Its header is its size or, under a compressor, the number of blocks,
/// their size, that of the last if it is shorter, and the packed size of each.
class BinaryArray {
public:
  BinaryArray(pugi::xml_node root, pugi::xml_node array, std::string_view encoded)
      : source_(encoded, encoding_of(root, array)), available_(encoded.size()),
        compressor_(root.attribute("compressor").value()), big_(is_big_endian(root)),
        wide_(std::string_view(root.attribute("header_type").value()) == "UInt64") {
    if (compressor_.empty()) {
      last_ = next_count();
      return;
    }
    blocks_ = next_count();
    block_size_ = next_count();
    const std::uint64_t partial = next_count();
    last_ = partial == 0 ? block_size_ : partial;
  }

  /// In bytes, as it is declared.
  [[nodiscard]] double size() const {
    if (blocks_ == 0) {
      return 0;
    }
    return static_cast<double>(blocks_ - 1) * static_cast<double>(block_size_) +
           static_cast<double>(last_);
  }

  /// Without a compressor, it can be no more than the file holds.
  [[nodiscard]] double most_size() const {
    return compressor_.empty() ? std::min(size(), static_cast<double>(available_)) : size();
  }

  std::string unpack() {
    if (compressor_.empty()) {
      return source_.take(last_);
    }
    std::vector<std::uint64_t> packed;
    while (packed.size() < blocks_) {
      packed.push_back(next_count());
    }
    std::string bytes;
    for (std::size_t block = 0; block < blocks_; ++block) {
      if (!decompress(compressor_, source_.take(packed[block]),
                      block + 1 == blocks_ ? last_ : block_size_, bytes)) {
        throw BadArray("has a compressed block that is damaged, or not of its declared size");
      }
    }
    return bytes;
  }

private:
  static ByteSource::Encoding encoding_of(pugi::xml_node root, pugi::xml_node array) {
    const std::string_view encoding = root.child("AppendedData").attribute("encoding").value();
    return is_appended(array) && encoding == "raw" ? ByteSource::Encoding::raw
                                                   : ByteSource::Encoding::base64;
  }

  std::uint64_t next_count() {
    return wide_ ? value_at<std::uint64_t>(source_.take(8).data(), big_)
                 : value_at<std::uint32_t>(source_.take(4).data(), big_);
  }

  ByteSource source_;
  std::size_t available_;
  std::string_view compressor_;
  bool big_, wide_;
  std::uint64_t blocks_ = 1, block_size_ = 0, last_ = 0;
};

} // namespace

VtuFile::VtuFile(std::string content, std::string name)
    : content_(std::move(content)), name_(std::move(name)) {
  // Appended data need not be text, so the XML is closed off before it.
  const std::size_t section = content_.find("<AppendedData");
  const std::size_t marker = content_.find('_', content_.find('>', section));
  std::string closed;
  if (marker != std::string::npos) {
    appended_ = std::string_view(content_).substr(marker + 1);
    closed = content_.substr(0, marker) + "</AppendedData></VTKFile>";
  }
  const std::string& xml = closed.empty() ? content_ : closed;
  if (const pugi::xml_parse_result parsed = document_.load_buffer(xml.data(), xml.size());
      !parsed) {
    throw InputError({name_, line_at(parsed.offset)}, std::string("the XML is broken: ") +
                                                          parsed.description() +
                                                          "; export the file again");
  }
  root_ = document_.child("VTKFile");
  const std::string_view compressor = root_.attribute("compressor").value();
  if (!compressor.empty() && !is_known_compressor(compressor)) {
    fail(root_, "the compressor " + in_quotes(compressor) +
                    " is not supported; save with zlib, LZ4, LZMA or none");
  }
}

std::size_t VtuFile::line_at(std::ptrdiff_t offset) const {
  const std::string_view before = std::string_view(content_).substr(
      0, static_cast<std::size_t>(std::max<std::ptrdiff_t>(offset, 0)));
  return 1 + static_cast<std::size_t>(std::ranges::count(before, '\n'));
}

void VtuFile::fail(pugi::xml_node node, const std::string& problem) const {
  throw InputError({name_, line_at(node.offset_debug())}, problem);
}

std::size_t VtuFile::count(pugi::xml_node node, const char* attribute, const char* fallback) const {
  const std::string_view text = node.attribute(attribute).as_string(fallback);
  const std::optional<std::uint64_t> value = parse_count(text.empty() ? fallback : text);
  if (!value || *value > std::uint64_t{1} << 40) {
    fail(node, fmt::format("{} is {}, which is not a possible count; export the file again",
                           attribute, in_quotes(text)));
  }
  return *value;
}

std::string VtuFile::read_bytes(pugi::xml_node array, std::size_t expected) const {
  BinaryArray binary(root_, array, encoded(array));
  if (binary.size() != static_cast<double>(expected)) {
    throw BadArray(
        fmt::format("declares {} bytes where the mesh needs {}", binary.size(), expected));
  }
  return binary.unpack();
}

std::string_view VtuFile::encoded(pugi::xml_node array) const {
  if (!is_appended(array)) {
    return text_of(array);
  }
  return appended_.substr(std::min(count(array, "offset"), appended_.size()));
}

double VtuFile::unpacked_size() const {
  double size = 0;
  for (const pugi::xml_node piece : root_.child("UnstructuredGrid").children("Piece")) {
    for (const pugi::xpath_node found : piece.select_nodes(".//DataArray")) {
      size += unpacked_size(found.node());
    }
  }
  return size;
}

double VtuFile::unpacked_size(pugi::xml_node array) const try {
  if (is_ascii(array)) {
    return 0;
  }
  const std::size_t width = type_of(array).size;
  const double bytes = BinaryArray(root_, array, encoded(array)).most_size();
  return bytes / static_cast<double>(width) * sizeof(double);
} catch (const BadArray&) {
  return 0; // It is refused if it is ever read.
}

std::vector<double> VtuFile::read(pugi::xml_node array, std::size_t expected) const try {
  std::vector<double> values;
  if (is_ascii(array)) {
    values = read_ascii(text_of(array));
  } else {
    const NumberType& type = type_of(array);
    const std::string bytes = read_bytes(array, expected * type.size);
    const bool big = is_big_endian(root_);
    values.reserve(bytes.size() / type.size);
    for (std::size_t at = 0; at + type.size <= bytes.size(); at += type.size) {
      values.push_back(type.read(&bytes[at], big));
    }
  }
  if (values.size() != expected) {
    throw BadArray(fmt::format("has {} values where the mesh needs {}", values.size(), expected));
  }
  if (!std::ranges::all_of(values, [](double value) { return !(std::abs(value) >= 1e30); })) {
    throw BadArray("holds a value that is not a finite number");
  }
  return values;
} catch (const BadArray& problem) {
  fail(array, fmt::format("the array {} {}; export the file again",
                          in_quotes(array.attribute("Name").as_string("Points")), problem.what()));
}

} // namespace fissura
