#pragma once

#include "fissura/cleavage/cleavage.hpp"
