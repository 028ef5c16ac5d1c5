#pragma once

#include "fissura/input/settings.hpp"
#include "fissura/model/k_path.hpp"

namespace fissura {

struct KTable {
  Curve curve;        ///< K against crack length.
  std::string origin; ///< In words.
};

/// A crack's `table`: K or G against length, from one file, or from several of one length each.
KTable read_k_table(const Settings& settings, const Setting& source);

} // namespace fissura
