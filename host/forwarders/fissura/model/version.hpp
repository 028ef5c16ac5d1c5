#pragma once

#include "fissura/base/version.hpp"
