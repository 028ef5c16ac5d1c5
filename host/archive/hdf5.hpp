#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include <hdf5.h>

#include "journaled_file.hpp"

// HDF5's C API, with every status checked and every handle closed.

namespace fissura::h5 {

class Failure : public std::runtime_error {
public:
  explicit Failure(const std::string& what, int system_error = 0)
      : std::runtime_error(what), error_number(system_error) {}

  int error_number;
};

/// While one lives, HDF5 prints nothing.
class Quiet {
public:
  Quiet();
  Quiet(const Quiet&) = delete;
  Quiet& operator=(const Quiet&) = delete;
  ~Quiet();

private:
  H5E_auto2_t printer_ = nullptr;
  void* data_ = nullptr;
};

class Handle {
public:
  Handle(hid_t id, const std::string& action);
  Handle(Handle&& other) noexcept;
  Handle& operator=(Handle&&) = delete;
  ~Handle();

  [[nodiscard]] hid_t id() const { return id_; }
  /// Unlike the destructor, reports a failure to write what was buffered.
  void close();

private:
  hid_t id_;
};

using Shape = std::vector<hsize_t>;

template <class Number> hid_t native_type() {
  if constexpr (std::is_same_v<Number, double>) {
    return H5T_NATIVE_DOUBLE;
  } else if constexpr (std::is_same_v<Number, std::int8_t>) {
    return H5T_NATIVE_INT8;
  } else {
    static_assert(std::is_same_v<Number, std::uint64_t>);
    return H5T_NATIVE_UINT64;
  }
}

/// Of a fixed length, in UTF-8.
Handle text_type(std::size_t length);

/// What a dataset is called and what it says of itself. It has no `units` if they are empty.
struct Field {
  std::string name;
  std::string description;
  std::string units{};
};

class Node;
/// A dimension scale for each axis.
using Scales = std::vector<const Node*>;

/// A file, a group or a dataset. All text has a fixed length: HDF5 keeps other strings in a heap
/// that has no checksum.
class Node {
public:
  static Node create_file(const std::filesystem::path& path);
  /// For writing too, if the file is open for that. It must outlive the node.
  static Node open_file(JournaledFile& file);
  /// Of a file: the bytes that hold anything.
  [[nodiscard]] std::uint64_t bytes_in_use() const;
  void close() { handle_.close(); }

  [[nodiscard]] Node create_group(const std::string& name, const std::string& description) const;
  /// In chunks with checksums, which are compressed unless the whole is tiny. If `chunk` is given,
  /// the dataset has one axis, and is always compressed.
  [[nodiscard]] Node create_dataset(const Field& field, hid_t type, const Shape& shape,
                                    hsize_t chunk = 0) const;
  [[nodiscard]] Node open(const std::string& name) const;
  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> children() const;
  /// If it is there.
  void remove(const std::string& name) const;

  void set(const std::string& name, const std::string& text) const;
  void set(const std::string& name, std::uint64_t number) const;
  void set(const std::string& name, double number) const;
  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> attributes() const;
  void remove_attribute(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name) const;
  [[nodiscard]] std::uint64_t count(const std::string& name) const;
  [[nodiscard]] double number(const std::string& name) const;

  /// It has the shape of its scales.
  template <class Number>
  Node write(const Field& field, const std::vector<Number>& values, const Scales& scales) const {
    return write_raw(field, native_type<Number>(), values.data(), scales);
  }
  Node write(const Field& field, const std::vector<std::string>& texts, const Scales& scales) const;
  Node write_raw(const Field& field, hid_t type, const void* values, const Scales& scales) const;
  /// A list that is a dimension scale itself.
  template <class Value>
  Node write_scale(const Field& field, const std::vector<Value>& values) const {
    Node scale = write_list(field, values);
    scale.make_scale();
    return scale;
  }
  /// A scale that only numbers so many rows, from 0.
  [[nodiscard]] Node write_rows(const Field& field, std::size_t rows) const;

  template <class Number> void write_part(hsize_t offset, const std::vector<Number>& values) const {
    write_part(offset, values.size(), native_type<Number>(), values.data());
  }
  /// A whole chunk, as `pack_chunk` gives it.
  void write_chunk(hsize_t offset, std::span<const unsigned char> packed) const;

  /// Fails, before any memory is taken, unless the dataset has this shape.
  template <class Number>
  [[nodiscard]] std::vector<Number> read(const std::string& name, const Shape& wanted) const {
    const Node dataset = open(name);
    std::vector<Number> values(dataset.checked_size(wanted));
    dataset.read_all(native_type<Number>(), values.data());
    return values;
  }
  [[nodiscard]] std::vector<std::string> read_texts(const std::string& name) const;
  [[nodiscard]] std::vector<double> read_part(hsize_t offset, hsize_t size) const;
  [[nodiscard]] Shape shape() const;

  void make_scale() const;
  void attach_scales(const Scales& scales) const;

private:
  Node(hid_t id, const std::string& action, std::string name)
      : handle_(id, action + " " + name), name_(std::move(name)) {}

  template <class Number>
  [[nodiscard]] Node write_list(const Field& field, const std::vector<Number>& values) const {
    Node dataset = create_dataset(field, native_type<Number>(), {values.size()});
    dataset.write_all(native_type<Number>(), values.data());
    return dataset;
  }
  [[nodiscard]] Node write_list(const Field& field, const std::vector<std::string>& texts) const;
  void write_part(hsize_t offset, hsize_t size, hid_t type, const void* values) const;
  void write_all(hid_t type, const void* values) const;
  void read_all(hid_t type, void* values) const;
  void set_attribute(const std::string& name, hid_t type, const void* value) const;
  [[nodiscard]] Handle scalar_attribute(const std::string& name) const;
  [[nodiscard]] std::size_t checked_size(const Shape& wanted) const;
  [[nodiscard]] Handle part(hsize_t offset, hsize_t size) const;

  Handle handle_;
  std::string name_;
};

} // namespace fissura::h5
