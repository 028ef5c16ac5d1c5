#pragma once

#include "fissura/base/whole_file.hpp"
