#pragma once

#include "fissura/plan/tally.hpp"
