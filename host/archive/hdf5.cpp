#include "hdf5.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <utility>

#include <hdf5_hl.h>

#include "journal_driver.hpp"

namespace fissura::h5 {
namespace {

/// HDF5 keeps the system's reason only in the text of its error stack.
int system_error() {
  int number = 0;
  const auto search = [](unsigned /*depth*/, const H5E_error2_t* error, void* found) -> herr_t {
    if (const char* at = error->desc != nullptr ? std::strstr(error->desc, "errno = ") : nullptr) {
      *static_cast<int*>(found) = static_cast<int>(std::strtol(at + 8, nullptr, 10));
    }
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, search, &number);
  return number;
}

template <class Status> Status check(Status status, const std::string& action) {
  if (status < 0) {
    throw Failure("could not " + action, system_error());
  }
  return status;
}

Handle properties(hid_t kind) { return {H5Pcreate(kind), "make a property list"}; }

Handle file_access() {
  Handle access = properties(H5P_FILE_ACCESS);
  // Files are only ever replaced whole, so locks add nothing, and some file systems have none.
  check(H5Pset_file_locking(access.id(), false, true), "turn off locking");
  return access;
}

Handle simple_space(const Shape& shape) {
  return {H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr),
          "make a dataspace"};
}

/// Names are UTF-8.
Handle link_properties() {
  Handle link = properties(H5P_LINK_CREATE);
  check(H5Pset_char_encoding(link.id(), H5T_CSET_UTF8), "mark a name as UTF-8");
  return link;
}

/// 1.10 is the first format in which chunk indexes have checksums too.
void prepare_for_writing(const Handle& access) {
  check(H5Pset_libver_bounds(access.id(), H5F_LIBVER_V110, H5F_LIBVER_V110), "choose the format");
  // Without a chunk cache a failed write is reported by the call that made it.
  check(H5Pset_cache(access.id(), 0, 0, 0, 1), "turn off the chunk cache");
}

/// HDF5 measures its cache of metadata by their size on disk, and in memory they take twenty times
/// that. Left to grow over the points of a campaign, it would reach gigabytes.
void limit_metadata_cache(const Handle& access) {
  constexpr std::size_t bytes = 1 << 20;
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  check(H5Pget_mdc_config(access.id(), &cache), "read the cache's settings");
  cache.set_initial_size = true;
  cache.initial_size = cache.min_size = cache.max_size = bytes;
  check(H5Pset_mdc_config(access.id(), &cache), "limit the cache");
}

/// Whole rows, up to so many items.
Shape usual_chunk(const Shape& shape) {
  constexpr hsize_t chunk_items = 1 << 16;
  Shape chunk = shape;
  chunk.back() = std::min(shape.back(), chunk_items);
  chunk.front() =
      std::min(chunk.front(), shape.size() == 1 ? chunk_items : chunk_items / chunk.back());
  return chunk;
}

} // namespace

Handle text_type(std::size_t length) {
  Handle type(H5Tcopy(H5T_C_S1), "make a text type");
  check(H5Tset_size(type.id(), std::max<std::size_t>(length, 1)), "size a text type");
  check(H5Tset_strpad(type.id(), H5T_STR_NULLPAD), "pad a text type");
  check(H5Tset_cset(type.id(), H5T_CSET_UTF8), "mark text as UTF-8");
  return type;
}

Quiet::Quiet() {
  // After a failed write, HDF5 1.10 crashes in its own exit handler. We close all that we open.
  H5dont_atexit();
  H5Eget_auto2(H5E_DEFAULT, &printer_, &data_);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Quiet::~Quiet() { H5Eset_auto2(H5E_DEFAULT, printer_, data_); }

Handle::Handle(hid_t id, const std::string& action) : id_(check(id, action)) {}

Handle::Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}

Handle::~Handle() {
  if (id_ >= 0) {
    H5Idec_ref(id_);
  }
}

void Handle::close() { check(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID)), "finish writing"); }

Node Node::create_file(const std::filesystem::path& path) {
  const Handle access = file_access();
  prepare_for_writing(access);
  return {H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access.id()), "create", "the file"};
}

Node Node::open_file(JournaledFile& file) {
  const Handle access = file_access();
  check(use_journaled_file(access.id(), file), "choose the file's driver");
  limit_metadata_cache(access);
  if (file.is_writable()) {
    prepare_for_writing(access);
  }
  const unsigned mode = file.is_writable() ? H5F_ACC_RDWR : H5F_ACC_RDONLY;
  return {H5Fopen(file.path().c_str(), mode, access.id()), "open", "the file"};
}

std::uint64_t Node::bytes_in_use() const {
  // With no buffer, this only measures the image.
  return static_cast<std::uint64_t>(
      check(H5Fget_file_image(handle_.id(), nullptr, 0), "size " + name_));
}

Node Node::create_group(const std::string& name, const std::string& description) const {
  const Handle settings = properties(H5P_GROUP_CREATE);
  check(H5Pset_link_creation_order(settings.id(), H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED),
        "keep order");
  Node group(
      H5Gcreate2(handle_.id(), name.c_str(), link_properties().id(), settings.id(), H5P_DEFAULT),
      "create", name);
  if (!description.empty()) {
    group.set("description", description);
  }
  return group;
}

Node Node::create_dataset(const Field& field, hid_t type, const Shape& shape, hsize_t chunk) const {
  constexpr std::size_t tiny_bytes = 512; // Less than it costs to start compressing.
  const std::string& name = field.name;
  const hsize_t items = std::reduce(shape.begin(), shape.end(), hsize_t{1}, std::multiplies());
  const Handle layout = properties(H5P_DATASET_CREATE);
  if (items > 0) {
    const Shape chunks = chunk > 0 ? Shape{chunk} : usual_chunk(shape);
    check(H5Pset_chunk(layout.id(), static_cast<int>(chunks.size()), chunks.data()),
          "chunk " + name);
    if (chunk > 0 || items * H5Tget_size(type) > tiny_bytes) {
      const H5T_class_t kind = H5Tget_class(type);
      if (kind == H5T_INTEGER || kind == H5T_FLOAT) {
        check(H5Pset_shuffle(layout.id()), "shuffle " + name);
      }
      check(H5Pset_deflate(layout.id(), 1), "compress " + name);
    }
    check(H5Pset_fletcher32(layout.id()), "checksum " + name);
  }
  Node dataset(H5Dcreate2(handle_.id(), name.c_str(), type, simple_space(shape).id(),
                          link_properties().id(), layout.id(), H5P_DEFAULT),
               "create", name);
  dataset.set("description", field.description);
  if (!field.units.empty()) {
    dataset.set("units", field.units);
  }
  return dataset;
}

Node Node::open(const std::string& name) const {
  return {H5Oopen(handle_.id(), name.c_str(), H5P_DEFAULT), "open", name};
}

bool Node::has(const std::string& name) const {
  return check(H5Lexists(handle_.id(), name.c_str(), H5P_DEFAULT), "look for " + name) > 0;
}

std::vector<std::string> Node::children() const {
  std::vector<std::string> names;
  const auto add = [](hid_t /*group*/, const char* name, const H5L_info_t* /*link*/, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  check(H5Literate(handle_.id(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, add, &names),
        "list " + name_);
  return names;
}

void Node::remove(const std::string& name) const {
  if (has(name)) {
    check(H5Ldelete(handle_.id(), name.c_str(), H5P_DEFAULT), "remove " + name);
  }
}

std::vector<std::string> Node::attributes() const {
  std::vector<std::string> names;
  const auto add = [](hid_t /*node*/, const char* name, const H5A_info_t* /*info*/, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  check(H5Aiterate2(handle_.id(), H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names),
        "list the attributes of " + name_);
  return names;
}

void Node::remove_attribute(const std::string& name) const {
  check(H5Adelete(handle_.id(), name.c_str()), "remove " + name);
}

void Node::set_attribute(const std::string& name, hid_t type, const void* value) const {
  const Handle space(H5Screate(H5S_SCALAR), "make a dataspace");
  const Handle attribute(
      H5Acreate2(handle_.id(), name.c_str(), type, space.id(), H5P_DEFAULT, H5P_DEFAULT),
      "create " + name);
  check(H5Awrite(attribute.id(), type, value), "write " + name);
}

void Node::set(const std::string& name, const std::string& text) const {
  set_attribute(name, text_type(text.size()).id(), text.c_str());
}
void Node::set(const std::string& name, std::uint64_t number) const {
  set_attribute(name, H5T_NATIVE_UINT64, &number);
}
void Node::set(const std::string& name, double number) const {
  set_attribute(name, H5T_NATIVE_DOUBLE, &number);
}

bool Node::has_attribute(const std::string& name) const {
  return check(H5Aexists(handle_.id(), name.c_str()), "look for " + name) > 0;
}

Handle Node::scalar_attribute(const std::string& name) const {
  Handle attribute(H5Aopen(handle_.id(), name.c_str(), H5P_DEFAULT), "open " + name);
  const Handle space(H5Aget_space(attribute.id()), "size " + name);
  if (H5Sget_simple_extent_npoints(space.id()) != 1) {
    throw Failure(name + " is not a single value");
  }
  return attribute;
}

std::string Node::text(const std::string& name) const {
  const Handle attribute = scalar_attribute(name);
  const Handle type(H5Aget_type(attribute.id()), "examine " + name);
  if (H5Tget_class(type.id()) != H5T_STRING) {
    throw Failure(name + " is not text");
  }
  if (H5Tis_variable_str(type.id()) > 0) { // As h5py writes it.
    char* pointer = nullptr;
    check(H5Aread(attribute.id(), type.id(), static_cast<void*>(&pointer)), "read " + name);
    std::string text = pointer != nullptr ? pointer : "";
    H5free_memory(pointer);
    return text;
  }
  std::string text(H5Tget_size(type.id()), '\0');
  check(H5Aread(attribute.id(), type.id(), text.data()), "read " + name);
  return text.substr(0, text.find('\0'));
}

std::uint64_t Node::count(const std::string& name) const {
  std::uint64_t value = 0;
  check(H5Aread(scalar_attribute(name).id(), H5T_NATIVE_UINT64, &value), "read " + name);
  return value;
}

double Node::number(const std::string& name) const {
  double value = 0;
  check(H5Aread(scalar_attribute(name).id(), H5T_NATIVE_DOUBLE, &value), "read " + name);
  return value;
}

void Node::write_all(hid_t type, const void* values) const {
  if (values == nullptr) { // As an empty vector has it.
    return;
  }
  check(H5Dwrite(handle_.id(), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), "write " + name_);
}

void Node::read_all(hid_t type, void* values) const {
  if (values == nullptr) {
    return;
  }
  check(H5Dread(handle_.id(), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), "read " + name_);
}

Node Node::write_raw(const Field& field, hid_t type, const void* values,
                     const Scales& scales) const {
  Shape lengths;
  for (const Node* scale : scales) {
    lengths.push_back(scale->shape()[0]);
  }
  Node dataset = create_dataset(field, type, lengths);
  dataset.write_all(type, values);
  dataset.attach_scales(scales);
  return dataset;
}

Node Node::write(const Field& field, const std::vector<std::string>& texts,
                 const Scales& scales) const {
  Node dataset = write_list(field, texts);
  dataset.attach_scales(scales);
  return dataset;
}

Node Node::write_rows(const Field& field, std::size_t rows) const {
  std::vector<std::uint64_t> numbers(rows);
  std::iota(numbers.begin(), numbers.end(), 0);
  return write_scale(field, numbers);
}

Node Node::write_list(const Field& field, const std::vector<std::string>& texts) const {
  const std::size_t length =
      std::max<std::size_t>(1, std::ranges::max(texts, {}, &std::string::size).size());
  std::string padded;
  for (const std::string& text : texts) {
    padded.append(text).append(length - text.size(), '\0');
  }
  const Handle type = text_type(length);
  Node dataset = create_dataset(field, type.id(), {texts.size()});
  dataset.write_all(type.id(), padded.data());
  return dataset;
}

std::vector<std::string> Node::read_texts(const std::string& name) const {
  const Node dataset = open(name);
  const Handle type(H5Dget_type(dataset.handle_.id()), "examine " + name);
  const Shape size = dataset.shape();
  const std::size_t length = H5Tget_size(type.id());
  if (H5Tget_class(type.id()) != H5T_STRING || H5Tis_variable_str(type.id()) != 0 ||
      size.size() != 1 || size[0] == 0 || size[0] > (hsize_t{1} << 32) / length) {
    throw Failure(name + " is not a list of texts");
  }
  std::string padded(size[0] * length, '\0');
  dataset.read_all(type.id(), padded.data());
  std::vector<std::string> texts;
  for (std::size_t start = 0; start < padded.size(); start += length) {
    texts.emplace_back(&padded[start], strnlen(&padded[start], length));
  }
  return texts;
}

Handle Node::part(hsize_t offset, hsize_t size) const {
  Handle space(H5Dget_space(handle_.id()), "size " + name_);
  check(H5Sselect_hyperslab(space.id(), H5S_SELECT_SET, &offset, nullptr, &size, nullptr),
        "select in " + name_);
  return space;
}

void Node::write_part(hsize_t offset, hsize_t size, hid_t type, const void* values) const {
  check(H5Dwrite(handle_.id(), type, simple_space({size}).id(), part(offset, size).id(),
                 H5P_DEFAULT, values),
        "write " + name_);
}

void Node::write_chunk(hsize_t offset, std::span<const unsigned char> packed) const {
  check(H5Dwrite_chunk(handle_.id(), H5P_DEFAULT, 0, &offset, packed.size(), packed.data()),
        "write " + name_);
}

std::vector<double> Node::read_part(hsize_t offset, hsize_t size) const {
  if (shape().size() != 1) {
    throw Failure(name_ + " has the wrong shape");
  }
  std::vector<double> values(size);
  check(H5Dread(handle_.id(), H5T_NATIVE_DOUBLE, simple_space({size}).id(), part(offset, size).id(),
                H5P_DEFAULT, values.data()),
        "read " + name_);
  return values;
}

Shape Node::shape() const {
  const Handle space(H5Dget_space(handle_.id()), "size " + name_);
  Shape size(
      static_cast<std::size_t>(check(H5Sget_simple_extent_ndims(space.id()), "size " + name_)));
  check(H5Sget_simple_extent_dims(space.id(), size.data(), nullptr), "size " + name_);
  return size;
}

std::size_t Node::checked_size(const Shape& wanted) const {
  if (shape() != wanted) {
    throw Failure(name_ + " has the wrong shape");
  }
  return wanted.size() == 1 ? wanted[0] : wanted[0] * wanted[1];
}

void Node::make_scale() const {
  check(H5DSset_scale(handle_.id(), name_.c_str()), "make a scale of " + name_);
}

void Node::attach_scales(const Scales& scales) const {
  for (unsigned axis = 0; axis < scales.size(); ++axis) {
    check(H5DSattach_scale(handle_.id(), scales[axis]->handle_.id(), axis),
          "attach a scale to " + name_);
  }
}

} // namespace fissura::h5
