#pragma once

#include "fissura/part/weakest_link.hpp"
