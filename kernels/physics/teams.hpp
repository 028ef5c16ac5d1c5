#pragma once

#include "fissura/physics/scalar_lanes.hpp"
#include "fissura/physics/tables.hpp"

// A step of a walker is a chain of look-ups, each of which waits for the last. A GPU hides that
// behind its other warps. A CPU hides it if several teams of lanes take each stage in turn: the
// passes of such a loop are independent, so they overlap, and its code stays small.

namespace fissura {

/// The lanes that one walker has.
template <class Walker> struct Team {
  Walker walker;
  typename Walker::Int offset;   ///< Of each lane's realisation, in the launch.
  typename Walker::Mask active;  ///< The lanes that have one,
  typename Walker::Mask running; ///< and those in which it has not ended.
};

template <class Walker, int Count> struct Teams {
  Team<Walker> members[Count];

  template <class Stage> FISSURA_INLINE void each(const Stage& stage) {
    FISSURA_NO_UNROLL
    for (Team<Walker>& team : members) {
      stage(team);
    }
  }
};

/// `advance` for a walker that is written in stages. Returns the lanes whose realisation has ended.
template <class Walker, class Sink, class Int, class Mask>
FISSURA_INLINE Mask advance_alone(Walker& walker, const CrackTables& tables, const Stream& stream,
                                  Sink& sink, Int offset, Mask active) {
  Teams<Walker, 1> alone{{{walker, offset, active, active}}};
  Walker::advance_teams(tables, stream, sink, alone);
  walker = alone.members[0].walker;
  return unless(active, alone.members[0].running);
}

} // namespace fissura
