#pragma once

#include "fissura/base/quadrature.hpp"
