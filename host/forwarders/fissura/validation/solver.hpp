#pragma once

#include "fissura/solver/solver.hpp"
