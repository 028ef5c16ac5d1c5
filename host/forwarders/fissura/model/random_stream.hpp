#pragma once

#include "fissura/base/random_stream.hpp"
