#pragma once

#include "fissura/base/format.hpp"
