#pragma once

#include "fissura/plan/run_record.hpp"
