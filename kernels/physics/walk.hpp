#pragma once

#include <cstdint>

#include "fissura/physics/event_walker.hpp"
#include "fissura/physics/flaw_start.hpp"
#include "fissura/physics/grain_walker.hpp"
#include "fissura/physics/leap_service_walker.hpp"
#include "fissura/physics/leap_walker.hpp"
#include "fissura/physics/plain_tables.hpp"
#include "fissura/physics/service_walker.hpp"
#include "fissura/physics/slowest_sink.hpp"

namespace fissura {

template <class Lanes, Walk Kind> struct WalkerFor;
template <class Lanes> struct WalkerFor<Lanes, Walk::grain> { using Type = GrainWalker<Lanes>; };
template <class Lanes> struct WalkerFor<Lanes, Walk::event> { using Type = EventWalker<Lanes>; };
template <class Lanes> struct WalkerFor<Lanes, Walk::service> {
  using Type = ServiceWalker<Lanes, RegularGrains<Lanes>>;
};
template <class Lanes> struct WalkerFor<Lanes, Walk::poisson> {
  using Type = ServiceWalker<Lanes, PoissonGrains<Lanes>>;
};

template <class Lanes> struct WalkerFor<Lanes, Walk::leap> { using Type = LeapWalker<Lanes>; };
template <class Lanes> struct WalkerFor<Lanes, Walk::leap_service> {
  using Type = LeapServiceWalker<Lanes, RegularGrains<Lanes>>;
};
template <class Lanes> struct WalkerFor<Lanes, Walk::leap_poisson> {
  using Type = LeapServiceWalker<Lanes, PoissonGrains<Lanes>>;
};

template <class Lanes> struct WalkerFor<Lanes, Walk::summed> {
  using Type = ServiceWalker<Lanes, SummedRegularGrains<Lanes>>;
};
template <class Lanes> struct WalkerFor<Lanes, Walk::summed_poisson> {
  using Type = ServiceWalker<Lanes, SummedPoissonGrains<Lanes>>;
};
template <class Lanes> struct WalkerFor<Lanes, Walk::leap_summed> {
  using Type = LeapServiceWalker<Lanes, SummedRegularGrains<Lanes>>;
};
template <class Lanes> struct WalkerFor<Lanes, Walk::leap_summed_poisson> {
  using Type = LeapServiceWalker<Lanes, SummedPoissonGrains<Lanes>>;
};

template <class Lanes> struct WalkerFor<Lanes, Walk::correlated> {
  using Type = GrainWalker<Lanes, CorrelatedDraws<Lanes, 1>>;
};
template <class Lanes> struct WalkerFor<Lanes, Walk::correlated_summed> {
  using Type = ServiceWalker<Lanes, SummedRegularGrains<Lanes>, CorrelatedDraws<Lanes, 1>>;
};
template <class Lanes> struct WalkerFor<Lanes, Walk::correlated_summed_poisson> {
  using Type = ServiceWalker<Lanes, SummedPoissonGrains<Lanes>, CorrelatedDraws<Lanes, 2>>;
};

FISSURA_INLINE Stream stream_of(const CrackTables& tables, const Launch& launch) {
  return {launch.seed, tables.crack, static_cast<std::uint32_t>(launch.first),
          static_cast<std::uint32_t>(launch.first >> 32)};
}

/// Puts the tips of lanes that have just been restarted where their flaws end. Returns those of the
/// active lanes that have some way to go, since a flaw may be as long as the whole path.
template <class Lanes, class Walker>
FISSURA_INLINE MaskOf<Lanes> place_flaws(const CrackTables& tables, const Stream& stream,
                                         Walker& walker, IntOf<Lanes> offset,
                                         MaskOf<Lanes> restarted, MaskOf<Lanes> active) {
  if (tables.starts.size == 0) {
    return active;
  }
  const IntOf<Lanes> edge = draw_start<Lanes>(tables, stream, offset);
  walker.start_at(tables, edge, restarted);
  return unless(active, restarted && edge == IntOf<Lanes>(tables.layout.grains));
}

/// The loop of every back end. Lane i, counted through all the teams, takes realisations
/// `start + i`, `start + i + stride` and so on of the launch, each soon after its last has ended,
/// so no lane waits for a longer crack.
template <class Lanes, Walk Kind, int TeamCount = 1, class Sink>
FISSURA_INLINE void walk(const CrackTables& tables, const Launch& launch, std::int32_t start,
                         std::int32_t stride, Sink& sink) {
  using Int = IntOf<Lanes>;
  using Walker = typename WalkerFor<Lanes, Kind>::Type;
  const Stream stream = stream_of(tables, launch);
  Teams<Walker, TeamCount> teams;
  teams.each([&](Team<Walker>& team) {
    team.offset = Lanes::lane_numbers() + Int(start);
    start += Lanes::width;
    team.active = team.offset < Int(launch.count);
    team.walker.restart(tables, team.active);
    team.running =
        place_flaws<Lanes>(tables, stream, team.walker, team.offset, team.active, team.active);
  });

  for (bool goes_on = any(teams.members[0].active); goes_on;) {
    Team<Walker>& first = teams.members[0];
    if constexpr (TeamCount > 1) {
      Walker::advance_teams(tables, stream, sink, teams);
    } else if (any(first.running)) {
      first.running = unless(
          first.running, first.walker.advance(tables, stream, sink, first.offset, first.running));
    }
    goes_on = false;
    teams.each([&](Team<Walker>& team) {
      // Finishing costs a warp as much for one thread as for all, so it waits for a few. On
      // vectors, waiting loses as much as it gains.
      const MaskOf<Lanes> ended = unless(team.active, team.running);
      if (TeamCount > 1 || ((Lanes::width > 1 || one_in(8, ended)) && any(ended))) {
        team.walker.finish(tables, sink, ended, team.offset);
        team.walker.restart(tables, ended);
        team.offset = select(ended, team.offset + Int(stride), team.offset);
        team.active = team.offset < Int(launch.count);
        team.running =
            place_flaws<Lanes>(tables, stream, team.walker, team.offset, ended, team.active);
      }
      goes_on = goes_on || any(team.active);
    });
  }
}

/// The same with what the loop is compiled `With`.
template <class Lanes, Walk Kind, Extras With, int TeamCount = 1, class Sink>
FISSURA_INLINE void walk_with(const CrackTables& tables, const Launch& launch, std::int32_t start,
                              std::int32_t stride, Sink& sink) {
  if constexpr (With == Extras::slowest) {
    static_assert(TeamCount == 1 && !is_leap(Kind));
    SlowestSink<Lanes, Sink> wrapped(tables, sink);
    walk<Lanes, Kind>(tables, launch, start, stride, wrapped);
  } else {
    walk<Lanes, Kind, TeamCount>(tables, launch, start, stride, sink);
  }
}

template <Walk Kind> struct WalkTag { static constexpr Walk kind = Kind; };

/// Turns the plan's choice of walker into a template argument.
template <class Visitor> inline void with_walk(Walk kind, Visitor&& visit) {
  switch (kind) {
  case Walk::grain:
    return visit(WalkTag<Walk::grain>{});
  case Walk::event:
    return visit(WalkTag<Walk::event>{});
  case Walk::service:
    return visit(WalkTag<Walk::service>{});
  case Walk::poisson:
    return visit(WalkTag<Walk::poisson>{});
  case Walk::leap:
    return visit(WalkTag<Walk::leap>{});
  case Walk::leap_service:
    return visit(WalkTag<Walk::leap_service>{});
  case Walk::leap_poisson:
    return visit(WalkTag<Walk::leap_poisson>{});
  case Walk::summed:
    return visit(WalkTag<Walk::summed>{});
  case Walk::summed_poisson:
    return visit(WalkTag<Walk::summed_poisson>{});
  case Walk::leap_summed:
    return visit(WalkTag<Walk::leap_summed>{});
  case Walk::leap_summed_poisson:
    return visit(WalkTag<Walk::leap_summed_poisson>{});
  case Walk::correlated:
    return visit(WalkTag<Walk::correlated>{});
  case Walk::correlated_summed:
    return visit(WalkTag<Walk::correlated_summed>{});
  case Walk::correlated_summed_poisson:
    return visit(WalkTag<Walk::correlated_summed_poisson>{});
  }
}

} // namespace fissura
