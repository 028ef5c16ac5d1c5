#include "fissura/input/line_reader.hpp"
#include "fissura/base/whole_file.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>
#include <utility>

#include <cctype>
#include <iconv.h>

#include "fissura/base/progress.hpp"

namespace fissura {
namespace {

using namespace std::string_view_literals;

/// Moves whole characters from `from` to `to`, as UTF-8. False if the bytes are not that encoding.
bool convert(const std::string& encoding, std::string& from, std::string& to) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw MachineError("this system cannot convert text from " + encoding + "; save it as UTF-8");
  }
  char* input = from.data();
  std::size_t input_left = from.size();
  std::size_t output_left = 4 * from.size();
  to.resize(to.size() + output_left);
  char* output = to.data() + to.size() - output_left;
  const bool valid =
      iconv(converter, &input, &input_left, &output, &output_left) != SIZE_MAX || errno == EINVAL;
  iconv_close(converter);
  to.resize(to.size() - output_left);
  from.erase(0, from.size() - input_left);
  return valid;
}

bool is_utf8(std::string_view line) {
  std::string copy(line);
  std::string converted;
  return convert("UTF-8", copy, converted) && copy.empty();
}

/// Most lines hold nothing else, and a fixed stretch is checked in one vector.
constexpr std::size_t stretch = 16;
bool is_printable_ascii(const char* bytes) {
  unsigned char others = 0;
  for (std::size_t index = 0; index < stretch; ++index) {
    others |= static_cast<signed char>(bytes[index]) <= '\r' ? 1 : 0;
  }
  return others == 0;
}

bool is_high(char byte) { return (byte & 0x80) != 0; }

/// Western text has accented letters singly or in pairs among plain ones, and no signs within
/// words.
bool looks_western(std::string_view line) {
  const auto is_plain_letter = [&](std::size_t at) {
    return at < line.size() && std::isalpha(static_cast<unsigned char>(line[at])) != 0;
  };
  std::size_t run = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const auto byte = static_cast<unsigned char>(line[at]);
    const bool is_sign =
        byte >= 0x80 && byte < 0xC0 &&
        "\x8A\x8C\x8E\x92\x96\x97\x9A\x9C\x9E\xA0\xAD\xB0\xB2\xB4\xB5\xB7\xBA"sv.find(line[at]) ==
            std::string_view::npos;
    run = byte >= 0xC0 || is_sign ? run + 1 : 0;
    if (run > 2 || (is_sign && at > 0 && is_plain_letter(at - 1) && is_plain_letter(at + 1))) {
      return false;
    }
  }
  return true;
}

} // namespace

std::unique_ptr<std::istream> open_input(const std::filesystem::path& file) {
  std::error_code error;
  if (std::filesystem::is_directory(file, error)) {
    throw InputError({file.string()}, "this is a folder; name a file in it");
  }
  auto stream = std::make_unique<std::ifstream>(file, std::ios::binary);
  if (!*stream) {
    throw InputError({file.string()},
                     "cannot be opened: " + std::generic_category().message(errno) +
                         "; check the name and the folder");
  }
  note_input(file);
  return stream;
}

LineReader::LineReader(const std::filesystem::path& file)
    : LineReader(open_input(file), file.string()) {}

LineReader::LineReader(std::unique_ptr<std::istream> stream, std::string name)
    : stream_(std::move(stream)), name_(std::move(name)) {}

LineReader LineReader::from_bytes(std::string_view bytes, std::string name) {
  return {std::make_unique<std::istringstream>(std::string(bytes)), std::move(name)};
}

bool LineReader::assume_encoding(const std::string& name) {
  iconv_t converter = iconv_open("UTF-8", name.c_str());
  if (name.empty() || reinterpret_cast<std::intptr_t>(converter) == -1) {
    return false;
  }
  iconv_close(converter);
  assumed_ = name;
  return true;
}

std::string_view LineReader::from_legacy(std::string_view line) {
  const auto note = [&](std::size_t& first) { first = first == 0 ? line_number_ : first; };
  note(legacy_line_);
  if (std::ranges::any_of(line, [](char byte) {
        return is_high(byte) && "\xA0\xB0\xB2\xB3\xB5\xB7"sv.find(byte) == std::string_view::npos;
      })) {
    note(lettered_line_);
  }
  std::string bytes(line);
  converted_.clear();
  if (!looks_western(line) || !convert("WINDOWS-1252", bytes, converted_)) {
    note(lettered_line_);
    note(unreadable_line_);
    converted_.clear();
    for (const char byte : line) {
      converted_ += is_high(byte) ? "\uFFFD" : std::string(1, byte);
    }
  }
  return converted_;
}

void LineReader::detect_encoding() {
  if (raw_.starts_with("PK\x03\x04") || raw_.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError({name_}, "this is a workbook or a zip file, not text; where a table is "
                              "wanted, save the sheet as .xlsx or CSV");
  }
  if (raw_.starts_with("\x89HDF")) {
    throw InputError({name_}, "this is an HDF5 file, not text; `fissura show` reads archives");
  }
  for (const auto& [mark, name] :
       {std::pair("\xEF\xBB\xBF"sv, "UTF-8"), std::pair("\xFF\xFE\0\0"sv, "UTF-32LE"),
        std::pair("\0\0\xFE\xFF"sv, "UTF-32BE"), std::pair("\xFF\xFE"sv, "UTF-16LE"),
        std::pair("\xFE\xFF"sv, "UTF-16BE")}) {
    if (raw_.starts_with(mark)) {
      raw_.erase(0, mark.size());
      encoding_ = name;
      return;
    }
  }
  std::size_t even_zeros = 0;
  std::size_t odd_zeros = 0;
  for (std::size_t index = 0; index < raw_.size(); ++index) {
    (index % 2 == 0 ? even_zeros : odd_zeros) += raw_[index] == '\0' ? 1 : 0;
  }
  encoding_ = odd_zeros > raw_.size() / 4 ? "UTF-16LE" : assumed_;
  encoding_ = even_zeros > raw_.size() / 4 ? "UTF-16BE" : encoding_;
}

bool LineReader::refill() {
  constexpr std::size_t chunk = 1 << 16;
  check_in();
  text_.erase(0, position_);
  position_ = 0;
  const std::size_t held = raw_.size();
  raw_.resize(held + chunk);
  stream_->read(raw_.data() + held, chunk);
  raw_.resize(held + static_cast<std::size_t>(stream_->gcount()));
  if (stream_->bad()) {
    throw MachineError(name_ + ": reading failed part of the way through; check the disk");
  }
  const bool more = raw_.size() > held;
  if (encoding_.empty()) {
    detect_encoding();
  }
  if (encoding_ == "UTF-8") {
    text_ += raw_;
    raw_.clear();
  } else if (!convert(encoding_, raw_, text_) || (!more && !raw_.empty())) {
    throw InputError({name_, line_number_ + 1},
                     "the " + encoding_ + " text is broken from here on; save it again as UTF-8");
  }
  return more;
}

bool LineReader::next(std::string_view& line) {
  if (position_ == text_.size() && !refill()) {
    return false;
  }
  if (std::exchange(after_return_, false) && text_[position_] == '\n') {
    ++position_;
    return next(line);
  }
  std::size_t length = 0;
  unsigned char high_bits = 0;
  for (bool more = true; more;) {
    const std::string_view rest = std::string_view(text_).substr(position_);
    while (rest.size() - length >= stretch && is_printable_ascii(&rest[length])) {
      length += stretch;
    }
    for (; length < rest.size(); ++length) {
      const auto byte = static_cast<unsigned char>(rest[length]);
      if (byte <= '\r' && (byte == '\n' || byte == '\r' || byte == '\0')) {
        break;
      }
      high_bits |= byte;
    }
    if (length > longest_line) {
      throw InputError({name_, line_number_ + 1},
                       "this line is past the limit of 4 MB; write one row a line");
    }
    more = length == rest.size() && refill();
  }
  ++line_number_;
  line = std::string_view(text_).substr(position_, length);
  position_ += length;
  line_was_ended_ = position_ < text_.size() || line.ends_with('\x1A');
  if (position_ < text_.size()) {
    if (text_[position_] == '\0') {
      throw InputError(where(), "this is not text: it holds a zero byte; save it as UTF-8");
    }
    after_return_ = text_[position_++] == '\r';
  }
  if (line.ends_with('\x1A')) { // DOS marks the end of a file with it.
    line.remove_suffix(1);
  }
  if (high_bits >= 0x80 && !is_utf8(line)) {
    line = from_legacy(line);
  }
  return true;
}

} // namespace fissura
