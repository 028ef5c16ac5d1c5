#pragma once

#include "fissura/run/desk.hpp"
#include "parcel.hpp"

// A desk in another process: each call travels there as a parcel, and its result comes back as one.

namespace fissura {

/// The first value of a parcel. The last two end a rank's round, and get no reply.
enum class Request : std::uint8_t { batches, keep, points, hand_in, done, done_early };

/// `ask` delivers a request and returns the reply. An empty reply gives no work.
Desk remote_desk(const std::function<Parcel(const Parcel&)>& ask);

/// At the other end: the reply to a request, whose kind has been taken out of the parcel.
Parcel answer(Request request, Parcel& parcel, const Desk& desk);

} // namespace fissura
