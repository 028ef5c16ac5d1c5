#pragma once

#include "fissura/base/parallel.hpp"
