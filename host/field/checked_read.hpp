#pragma once

#include "fissura/field/field.hpp"

namespace fissura {

/// `field.read(sink)`, for the models. A field may be a caller's own function, so this throws
/// InputError if there is none, or for a point that is not as `FieldPoint` says.
FieldInfo read_checked(const Field& field, const FieldSink& sink);

} // namespace fissura
