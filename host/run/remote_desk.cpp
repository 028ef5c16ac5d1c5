#include "remote_desk.hpp"

namespace fissura {
namespace {

Parcel parcel_of(const std::vector<PointTask>& tasks) {
  Parcel parcel;
  parcel.put(tasks.size());
  for (const PointTask& task : tasks) {
    parcel.put(task.point).put(task.sampler).put(task.left).put(task.scenario);
  }
  return parcel;
}

std::vector<PointTask> tasks_in(Parcel parcel) {
  std::vector<PointTask> tasks(parcel.take<std::size_t>());
  for (PointTask& task : tasks) {
    task = {parcel.take<std::size_t>(), parcel.take<Sampler>(), parcel.take<std::uint64_t>(),
            parcel.take<std::string>()};
  }
  return tasks;
}

} // namespace

Desk until(const std::function<bool()>& is_over, Desk desk) {
  desk.take_batches = [is_over, take = desk.take_batches](const std::vector<std::size_t>& points,
                                                          std::uint64_t wanted) {
    return is_over() ? std::vector<Batch>(points.size()) : take(points, wanted);
  };
  desk.take_points = [is_over, take = desk.take_points](const Appetite& appetite) {
    return is_over() ? std::vector<PointTask>() : take(appetite);
  };
  return desk;
}

Desk remote_desk(const std::function<Parcel(const Parcel&)>& ask) {
  Desk desk;
  desk.take_batches = [ask](const std::vector<std::size_t>& points, std::uint64_t wanted) {
    auto batches =
        ask(Parcel().put(Request::batches).put(points).put(wanted)).take<std::vector<Batch>>();
    batches.resize(points.size());
    return batches;
  };
  desk.keep = [ask](std::size_t point, Keeping keeping, const KeptEnds& ends) {
    ask(Parcel().put(Request::keep).put(point).put(keeping).put(ends));
  };
  desk.take_points = [ask](const Appetite& appetite) {
    return tasks_in(ask(Parcel().put(Request::points).put(appetite)));
  };
  desk.hand_in = [ask](const PointCounts& counts) {
    Parcel parcel;
    parcel.put(Request::hand_in).put(counts.point).put(counts.realisations).put(counts.seconds);
    ask(parcel.put(counts.device).put(counts.cells));
  };
  return desk;
}

Parcel answer(Request request, Parcel& parcel, const Desk& desk) {
  switch (request) {
  case Request::batches: {
    const auto points = parcel.take<std::vector<std::size_t>>();
    return Parcel().put(desk.take_batches(points, parcel.take<std::uint64_t>()));
  }
  case Request::keep: {
    const auto point = parcel.take<std::size_t>();
    const auto keeping = parcel.take<Keeping>();
    desk.keep(point, keeping, parcel.take<KeptEnds>());
    break;
  }
  case Request::points:
    return parcel_of(desk.take_points(parcel.take<Appetite>()));
  case Request::hand_in:
    desk.hand_in({parcel.take<std::size_t>(), parcel.take<std::uint64_t>(), parcel.take<double>(),
                  parcel.take<std::string>(), parcel.take<Cells>()});
    break;
  case Request::done:
  case Request::done_early:
    break;
  }
  return {};
}

} // namespace fissura
