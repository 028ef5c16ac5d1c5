#pragma once

#include <hdf5.h>

#include "journaled_file.hpp"

namespace fissura::h5 {

/// Makes a list of file access properties send all reading and writing to this file. The result is
/// negative if it fails.
herr_t use_journaled_file(hid_t access, JournaledFile& file);

} // namespace fissura::h5
