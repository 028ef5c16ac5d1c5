#pragma once

#include "fissura/base/errors.hpp"
