#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include <hdf5.h>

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
  static_assert(std::is_same_v<Number, double> || std::is_same_v<Number, std::uint64_t>);
  return std::is_same_v<Number, double> ? H5T_NATIVE_DOUBLE : H5T_NATIVE_UINT64;
}

/// A file, a group or a dataset. All text has a fixed length: HDF5 keeps other strings in a heap
/// that has no checksum.
class Node {
public:
  static Node create_file(const std::filesystem::path& path);
  static Node open_file(const std::filesystem::path& path);
  void close() { handle_.close(); }

  [[nodiscard]] Node create_group(const std::string& name) const;
  /// Compressed and checksummed, and without a `units` attribute if `units` is empty.
  [[nodiscard]] Node create_dataset(const std::string& name, hid_t type, const Shape& shape,
                                    const std::string& units) const;
  [[nodiscard]] Node open(const std::string& name) const;
  [[nodiscard]] bool has(const std::string& name) const;

  void set(const std::string& name, const std::string& text) const;
  void set(const std::string& name, std::uint64_t number) const;
  void set(const std::string& name, double number) const;
  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name) const;
  [[nodiscard]] std::uint64_t count(const std::string& name) const;
  [[nodiscard]] double number(const std::string& name) const;

  template <class Number>
  Node write(const std::string& name, const std::vector<Number>& values, const Shape& shape,
             const std::string& units = "") const {
    Node dataset = create_dataset(name, native_type<Number>(), shape, units);
    dataset.write_all(native_type<Number>(), values.data());
    return dataset;
  }
  template <class Number>
  Node write(const std::string& name, const std::vector<Number>& values,
             const std::string& units = "") const {
    return write(name, values, Shape{values.size()}, units);
  }
  void write_texts(const std::string& name, const std::vector<std::string>& texts) const;
  void write_part(hsize_t offset, std::span<const double> values) const;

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

  void make_scale(const std::string& label) const;
  void attach_scales(const std::vector<const Node*>& scales) const;

private:
  Node(hid_t id, const std::string& action, std::string name)
      : handle_(id, action + " " + name), name_(std::move(name)) {}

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
