#pragma once

#include "fissura/plan/plan.hpp"
