// A virtual file driver, as HDF5 calls the layer below its format. It stores nothing of its own in
// the file, which any other driver therefore reads.

#include "journal_driver.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <limits>
#include <new>
#include <system_error>

namespace fissura::h5 {
namespace {

/// HDF5 copies this from the list of properties.
struct DriverSettings {
  JournaledFile* file;
};

/// HDF5 sees only the first member.
struct OpenFile {
  H5FD_t common;
  JournaledFile* file;
  haddr_t allocated_end;
};

OpenFile& own(H5FD_t* file) { return *reinterpret_cast<OpenFile*>(file); }
const OpenFile& own(const H5FD_t* file) { return *reinterpret_cast<const OpenFile*>(file); }

/// No exception may pass through HDF5. The system's reason goes on its error stack, in the words
/// that its own drivers use.
template <class Work> herr_t as_status(Work&& work) noexcept {
  int error_number = 0;
  try {
    work();
    return 0;
  } catch (const std::system_error& error) {
    error_number = error.code().value();
  } catch (const std::exception&) {
    error_number = errno != 0 ? errno : EIO;
  }
  H5Epush2(H5E_DEFAULT, "journal_driver.cpp", "as_status", 0, H5E_ERR_CLS, H5E_VFL, H5E_WRITEERROR,
           "errno = %d", error_number);
  return -1;
}

H5FD_class_t journal_driver() {
  H5FD_class_t driver{};
#ifdef H5FD_CLASS_VERSION // From HDF5 1.14 on.
  driver.version = H5FD_CLASS_VERSION;
  driver.value = H5_VFD_RESERVED; // The first of the numbers that are free for private use.
#endif
  driver.name = "fissura_journal";
  driver.maxaddr = std::numeric_limits<std::int64_t>::max();
  driver.fc_degree = H5F_CLOSE_WEAK;
  driver.fapl_size = sizeof(DriverSettings);
  driver.open = [](const char* /*name*/, unsigned /*flags*/, hid_t access, haddr_t /*most*/) {
    const auto* settings = static_cast<const DriverSettings*>(H5Pget_driver_info(access));
    return reinterpret_cast<H5FD_t*>(new (std::nothrow) OpenFile{{}, settings->file, 0});
  };
  driver.close = [](H5FD_t* file) {
    delete &own(file);
    return 0;
  };
  driver.query = [](const H5FD_t* /*file*/, unsigned long* features) {
    *features = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_AGGREGATE_SMALLDATA |
                H5FD_FEAT_ACCUMULATE_METADATA;
    return 0;
  };
  driver.get_eoa = [](const H5FD_t* file, H5FD_mem_t /*kind*/) { return own(file).allocated_end; };
  driver.set_eoa = [](H5FD_t* file, H5FD_mem_t /*kind*/, haddr_t end) {
    own(file).allocated_end = end;
    return 0;
  };
  driver.get_eof = [](const H5FD_t* file, H5FD_mem_t /*kind*/) -> haddr_t {
    return own(file).file->size();
  };
  driver.read = [](H5FD_t* file, H5FD_mem_t /*kind*/, hid_t /*transfer*/, haddr_t offset,
                   std::size_t size, void* bytes) {
    return as_status([&] { own(file).file->read(offset, {static_cast<std::byte*>(bytes), size}); });
  };
  driver.write = [](H5FD_t* file, H5FD_mem_t /*kind*/, hid_t /*transfer*/, haddr_t offset,
                    std::size_t size, const void* bytes) {
    return as_status([&] {
      own(file).file->write(offset, {static_cast<const std::byte*>(bytes), size});
    });
  };
  driver.truncate = [](H5FD_t* file, hid_t /*transfer*/, hbool_t /*closing*/) {
    own(file).file->resize(own(file).allocated_end);
    return 0;
  };
  // As in the default driver, freed metadata and freed data are each used again for their own kind.
  const std::array<H5FD_mem_t, H5FD_MEM_NTYPES> free_lists H5FD_FLMAP_DICHOTOMY;
  std::ranges::copy(free_lists, driver.fl_map);
  return driver;
}

} // namespace

herr_t use_journaled_file(hid_t access, JournaledFile& file) {
  // HDF5 1.10 lets go of a driver before it closes a file by it, so ours stays registered.
  static const H5FD_class_t description = journal_driver();
  static const hid_t driver = H5FDregister(&description);
  const DriverSettings settings{&file};
  return H5Pset_driver(access, driver, &settings);
}

} // namespace fissura::h5
