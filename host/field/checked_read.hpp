#pragma once

#include "fissura/field/field.hpp"

namespace fissura {

/// `field.read(sink)`, for the models. A field may be a caller's own function, so this throws
/// InputError if there is none, or for a point that has no meaning. Principal stresses are put in
/// order, and are found from the tensor if only that is given.
FieldInfo read_checked(const Field& field, const FieldSink& sink);

} // namespace fissura
