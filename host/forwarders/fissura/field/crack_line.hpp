#pragma once

#include "fissura/part/crack_line.hpp"
