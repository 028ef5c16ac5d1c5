#pragma once

#include "fissura/base/roots.hpp"
