#pragma once

#include "fissura/base/stopwatch.hpp"
