#pragma once

#include <string>

#include "fissura/input/settings.hpp"
#include "fissura/model/scenario.hpp"

namespace fissura {

struct KSource {
  KPath path;
  std::string origin; ///< In words.
};

/// The `table`, `stress` or `indentation` of a [[crack]]. It also sets the crack's start and end,
/// which default to the range of a table. A law of sizes must have been read already.
KSource read_main_load(const Settings& settings, const Setting& section, double grain_size,
                       Crack& crack);

/// The same of one of its `loads`, which must cover the whole crack.
KSource read_added_load(const Settings& settings, const Setting& section, double grain_size,
                        const Crack& crack);

/// The keys of a [[crack]] and of its loads, without reading any table.
void check_crack_keys(const Setting& section);

/// For the name of a crack or of a load.
void check_name(const Setting& source, const std::string& name);

/// Refuses a table that does not reach from the crack's start to its end.
void require_cover(const Setting& source, const Curve& table, const Crack& crack);

} // namespace fissura
