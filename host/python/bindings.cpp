// The private module behind the package in fissura/, which gives it types and NumPy's manners.

#include <optional>

#include <fmt/core.h>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "fissura/input/scenario_reader.hpp"
#include "fissura/job/examples.hpp"
#include "fissura/job/run_output.hpp"
#include "fissura/report/companion_reports.hpp"
#include "fissura/report/crack_reports.hpp"
#include "fissura/validation/solver.hpp"

namespace nb = nanobind;

namespace fissura {
namespace {

using Path = std::filesystem::path;
using Unlocked = nb::call_guard<nb::gil_scoped_release>;

template <class Item> nb::object to_array(std::vector<Item> items, std::size_t columns = 0) {
  auto held = std::make_unique<std::vector<Item>>(std::move(items));
  const nb::capsule owner(
      held.get(), [](void* pointer) noexcept { delete static_cast<std::vector<Item>*>(pointer); });
  std::vector<Item>& values = *held.release();
  using Array = nb::ndarray<nb::numpy, Item>;
  return nb::cast(columns == 0 ? Array(values.data(), {values.size()}, owner)
                               : Array(values.data(), {values.size() / columns, columns}, owner));
}

Setting to_setting(nb::handle value, const std::string& name, const std::string& path, int depth) {
  Setting setting{.name = name, .path = path};
  if (depth > 16) {
    setting.fail("nesting is past the limit of 16 levels");
  }
  if (nb::isinstance<nb::dict>(value)) {
    for (const auto& [key, item] : nb::borrow<nb::dict>(value)) {
      const std::string own = nb::str(key).c_str();
      setting.items.push_back(
          to_setting(item, own, path.empty() ? own : fmt::format("{}.{}", path, own), depth + 1));
    }
  } else if (nb::isinstance<nb::list>(value)) {
    setting.kind = Setting::Kind::list;
    for (const nb::handle item : value) {
      setting.items.push_back(to_setting(item, "", path, depth + 1));
    }
  } else {
    setting.spelling = nb::str(value).c_str();
    setting.kind = nb::isinstance<nb::str>(value)     ? Setting::Kind::text
                   : nb::isinstance<nb::bool_>(value) ? Setting::Kind::flag
                                                      : Setting::Kind::number;
    setting.value =
        setting.kind == Setting::Kind::text ? 0 : static_cast<double>(nb::float_(value));
  }
  return setting;
}

nb::dict chart_dict(const Chart& chart) {
  const auto axis = [](const Axis& own) {
    return nb::make_tuple(own.label, own.scale == Scale::log, own.low, own.high);
  };
  constexpr std::array styles{"line", "dashed", "dots", "band"};
  nb::list series;
  for (const Series& one : chart.series) {
    series.append(nb::make_tuple(
        one.label, one.is_data ? "data" : styles.at(static_cast<std::size_t>(one.style)),
        one.colour, one.x, one.y, one.y_high));
  }
  nb::list patches;
  for (const Patch& patch : chart.patches) {
    patches.append(nb::make_tuple(patch.left, patch.right, patch.bottom, patch.top, patch.level));
  }
  nb::dict result;
  result["title"] = chart.title;
  result["x"] = axis(chart.x);
  result["y"] = axis(chart.y);
  result["series"] = series;
  result["patches"] = patches;
  result["shading"] = nb::make_tuple(chart.lightest, chart.darkest);
  return result;
}

nb::dict crack_dict(const Crack& crack, const Grains& grains) {
  nb::dict result;
  result["name"] = crack.name;
  result["edges"] = to_array(grains.edges);
  result["k"] = to_array(grains.k);
  return result;
}

nb::list sampled_cracks(const RunRecord& record) {
  nb::list cracks;
  for (std::size_t index = 0; index < record.scenario.cracks.size(); ++index) {
    const Crack& crack = record.scenario.cracks[index];
    const CrackTally& tally = record.tally.cracks[index];
    const Grains grains = cut_grains(crack, record.scenario.material.grain_size);
    nb::dict arrays = crack_dict(crack, grains);
    arrays["tip_counts"] = to_array(tally.tips.items, tally.tips.columns);
    arrays["time_limits"] = to_array(time_limits());
    arrays["arrest_time_counts"] = to_array(tally.arrest_times());
    arrays["failure_time_counts"] = to_array(tally.failure_times());
    arrays["length_edges"] =
        to_array(length_bin_edges(cell_layout(record.scenario, crack), grains));
    arrays["length_time_counts"] = to_array(tally.length_time.items, tally.length_time.columns);
    cracks.append(arrays);
  }
  return cracks;
}

nb::list solved_cracks(const Solution& solution) {
  nb::list cracks;
  for (std::size_t index = 0; index < solution.cracks.size(); ++index) {
    const CrackSolution& crack = solution.cracks[index];
    const std::size_t edges = crack.grains.edges.size();
    nb::dict arrays = crack_dict(solution.scenario.cracks[index], crack.grains);
    for (const auto& [name, field] :
         {std::pair("exact", &Reach::value), std::pair("exact_error", &Reach::error)}) {
      std::vector<double> rows;
      for (const Reach& reach : crack.exact) {
        rows.insert(rows.end(), (reach.*field).begin(), (reach.*field).end());
      }
      arrays[name] = to_array(rows, edges);
    }
    for (std::size_t which = 0; which < approximation_names.size(); ++which) {
      arrays[std::string(approximation_names[which]).c_str()] =
          to_array(crack.approximations[which].items, edges);
    }
    cracks.append(arrays);
  }
  return cracks;
}

/// Samples without the interpreter lock, taking it between batches for progress and Ctrl-C. An
/// exception from either stops the run, which is saved before the exception goes on.
void sample_run(RunRecord& record, const DeviceChoice& choice, const std::optional<Path>& output,
                bool force, const nb::callable& progress) {
  std::exception_ptr raised;
  RunControl control;
  control.should_stop = [&] { return raised != nullptr; };
  control.progress = [&](std::uint64_t finished, std::uint64_t total) {
    const nb::gil_scoped_acquire lock;
    try {
      if (PyErr_CheckSignals() != 0) {
        throw nb::python_error();
      }
      progress(finished, total);
    } catch (const nb::python_error&) {
      raised = std::current_exception();
    }
  };
  {
    const nb::gil_scoped_release unlocked;
    const std::unique_ptr<Crew> crew = make_local_crew(opener_for(choice));
    if (output) {
      RunOutput(*output, force ? Overwrite::allow : Overwrite::refuse)
          .complete(record, *crew, control);
    } else {
      continue_run(record, *crew, control);
    }
  }
  if (raised) {
    std::rethrow_exception(raised);
  }
}

/// The files of every [field], as they are written and as they are found.
void add_field_files(const Settings& settings, const Setting& setting, nb::list& files) {
  for (const Setting& item : setting.items) {
    add_field_files(settings, item, files);
  }
  if (const Setting* names = setting.name == "field" ? setting.find("file") : nullptr) {
    for (const Setting* name : names->each()) {
      files.append(nb::make_tuple(name->text(), settings.file(*name)));
    }
  }
}

nb::list field_files(const Settings& settings) {
  nb::list files;
  add_field_files(settings, settings.root, files);
  return files;
}

void bind_inputs(nb::module_& module) {
  nb::class_<Settings>(module, "Settings")
      .def_static("from_file", [](const Path& file) { return read_settings(file); })
      .def_static("from_dict",
                  [](const nb::dict& tree, const Path& folder) {
                    return Settings{to_setting(tree, "", "", 0), folder};
                  })
      .def("set", &Settings::set)
      .def("hold",
           [](Settings& settings, const std::string& name, const nb::bytes& content) {
             settings.held[name] =
                 std::make_shared<const std::string>(content.c_str(), content.size());
           })
      .def("field_files", field_files)
      .def("accounts", [](const Settings& settings) { return settings.log->accounts; })
      .def("warnings", [](const Settings& settings) { return settings.log->warnings; })
      .def("set_section", [](Settings& settings, const std::string& name, const nb::dict& tree) {
        std::erase_if(settings.root.items, [&](const Setting& item) { return item.name == name; });
        settings.root.items.push_back(to_setting(tree, name, name, 0));
      });
  nb::class_<Scenario>(module, "Scenario")
      .def_ro("times", &Scenario::times)
      .def("warnings", scenario_warnings)
      .def("present", [](const Scenario& scenario) { return Presentation{describe(scenario)}; });
  module.def("read_scenario", read_scenario, Unlocked());
  module.def("example_names", [] {
    std::vector<std::string> names;
    std::ranges::transform(examples(), std::back_inserter(names), &Example::name);
    return names;
  });
  module.def("write_example", [](const std::string& name, const Path& folder) {
    return folder / write_example(name, folder, Overwrite::refuse).files[0].name;
  });
}

void bind_cracks(nb::module_& module) {
  nb::class_<RunRecord>(module, "RunRecord")
      .def_ro("scenario", &RunRecord::scenario)
      .def_rw("risk", &RunRecord::risk, nb::arg().none())
      .def("cracks", sampled_cracks)
      .def("kept", &RunRecord::kept)
      .def(
          "sample",
          [](RunRecord& record, const std::string& device, const std::string& isa, int threads,
             const std::optional<Path>& output, bool force, const nb::callable& progress) {
            sample_run(record, {device, isa, threads}, output, force, progress);
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg())
      .def(
          "save",
          [](const RunRecord& record, const Path& path, bool force) {
            RunOutput(path, force ? Overwrite::allow : Overwrite::refuse).save(record);
          },
          Unlocked())
      .def(
          "present", [](const RunRecord& record) { return present(record); }, Unlocked())
      .def(
          "validate",
          [](const RunRecord& record) {
            const Validation validation = validate(record);
            return std::vector{present(validation),
                               Presentation{full_report(record, validation), {}}};
          },
          Unlocked());
  module.def(
      "begin_run",
      [](Scenario scenario, const std::string& sampler, std::optional<std::uint64_t> realisations,
         std::optional<std::uint64_t> seed, std::uint64_t first, std::uint64_t keep) {
        scenario.realisations = realisations.value_or(scenario.realisations);
        scenario.seed = seed.value_or(scenario.seed);
        RunRecord record = RunRecord::begin(std::move(scenario), sampler_named(sampler));
        record.first = first;
        record.keep = keep;
        return record;
      },
      nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(), nb::arg());
  nb::class_<Solution>(module, "Solution")
      .def_ro("scenario", &Solution::scenario)
      .def_ro("risk", &Solution::risk)
      .def("cracks", solved_cracks)
      .def(
          "present", [](const Solution& solution, double risk) { return present(solution, risk); },
          Unlocked());
  module.def(
      "solve",
      [](const Scenario& scenario, const std::string& factor) {
        return solve(scenario, time_factor_named(factor, scenario.material.growth));
      },
      Unlocked());
  module.def(
      "rare",
      [](const RunRecord& begun, const std::string& device, const std::string& isa, int threads) {
        return present(rare_failures(begun.scenario, [&](const Scenario& given) {
          return run(given, Sampler::grain, {device, isa, threads});
        }));
      },
      Unlocked());
  module.def("read_archive", read_archive);
  module.def("read_samples", [](const Path& path, const std::string& crack, std::size_t count) {
    KeptSamples samples = read_samples(path, crack, 0, count);
    return nb::make_tuple(to_array(std::move(samples.arrest_length)),
                          to_array(std::move(samples.arrest_time)));
  });
}

void bind_companions(nb::module_& module) {
  module.def(
      "fit_weibull",
      [](const std::vector<double>& values, const std::vector<bool>& censored, double confidence) {
        WeibullData data;
        for (std::size_t index = 0; index < values.size(); ++index) {
          data.measurements.push_back({values[index], censored.at(index)});
        }
        return present(fit_weibull(data, confidence));
      },
      Unlocked());
  module.def(
      "fit_weibull_table",
      [](const Settings& settings, double confidence) {
        return with_accounts(
            present(fit_weibull(read_weibull_data(settings, settings.root), confidence)),
            *settings.log);
      },
      Unlocked());
  const auto bind_case = [&](const char* name, auto model) {
    module.def(
        name,
        [model](const Settings& settings) {
          return with_accounts(present(model(settings)), *settings.log);
        },
        Unlocked());
  };
  bind_case("fit_toughness",
            [](const Settings& own) { return fit_toughness(read_indentation_case(own)); });
  bind_case("fit_beremin",
            [](const Settings& own) { return fit_beremin(read_calibration_case(own)); });
  bind_case("weakest_link", [](const Settings& own) { return weakest_link(own); });
  bind_case("cleavage", [](const Settings& own) { return cleavage(own); });
  bind_case("composite_life", composite_life);
  bind_case("composite_design", composite_design);
}

void bind_all(nb::module_& module) {
  module.attr("version") = program_version();
  const nb::exception<InputError> input_error(module, "InputError", PyExc_ValueError);
  const nb::exception<MachineError> machine_error(module, "MachineError", PyExc_RuntimeError);
  const nb::exception<DeviceError> device_error(module, "DeviceError", machine_error);
  nb::class_<Presentation>(module, "Presentation")
      .def("json", [](const Presentation& shown) { return shown.json.text(); })
      .def("text", [](const Presentation& shown) { return as_text(shown.document); })
      .def("write_page",
           [](const Presentation& shown, const Path& path) {
             check_page_output(path);
             write_page(path, shown.document);
           })
      .def("charts", [](const Presentation& shown) {
        nb::list charts;
        for (const Chart& chart : shown.document.charts()) {
          charts.append(chart_dict(chart));
        }
        return charts;
      });
  bind_inputs(module);
  bind_cracks(module);
  bind_companions(module);
}

} // namespace
} // namespace fissura

NB_MODULE(_core, module) { fissura::bind_all(module); }
