#include "bindings.hpp"
#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/report/companion_reports.hpp"
#include "fissura/report/machine_reports.hpp"

namespace fissura::python {
namespace {

/// The files that a command is to write. They are checked before the work starts.
struct Outputs {
  std::optional<Path> file, draws;
  std::shared_ptr<const ReadingLog> log; ///< Of the case, once there is one.

  Outputs(const std::optional<Path>& own_file, const std::optional<Path>& own_draws, bool force)
      : file(own_file), draws(own_draws) {
    check_outputs_differ({file.value_or(""), draws.value_or("")});
    for (const std::optional<Path>& path : {file, draws}) {
      if (path) {
        check_text_name(*path);
        check_output(*path, overwrite_if(force));
      }
    }
  }

  /// Against the files that are known so far.
  void refuse_inputs() const {
    for (const std::optional<Path>& path : {file, draws}) {
      if (path) {
        check_not_input(*path, {log->files.begin(), log->files.end()});
      }
    }
  }

  /// Each function gives the content of its file.
  template <class Result, class Content> Result write(Result result, Content&& content) const {
    refuse_inputs();
    if (file) {
      write_whole_file(*file, content(result));
    }
    return result;
  }
  template <class Fit> Fit write_fit(Fit fit) const {
    refuse_inputs();
    if (draws) {
      write_whole_file(*draws, draws_csv(fit));
    }
    return write(std::move(fit), [](const Fit& own) { return material_block(own); });
  }
};

Presentation present_weibull(const WeibullData& data, std::optional<double> modulus,
                             double confidence) {
  return present(modulus ? fit_weibull_scale(data, *modulus, confidence)
                         : fit_weibull(data, confidence));
}

} // namespace

void bind_companions(nb::module_& module) {
  nb::class_<Outputs>(module, "Outputs")
      .def(nb::init<const std::optional<Path>&, const std::optional<Path>&, bool>(),
           nb::arg().none(), nb::arg().none(), nb::arg());
  module.def(
      "fit_weibull",
      [](const std::vector<double>& values, const std::vector<bool>& censored,
         const std::vector<double>& lower, std::optional<double> modulus, double confidence) {
        WeibullData data;
        for (std::size_t index = 0; index < values.size(); ++index) {
          data.measurements.push_back({values[index], censored.at(index)});
          if (lower.at(index) != values[index]) {
            data.measurements.back().survived = lower[index];
          }
        }
        return present_weibull(data, modulus, confidence);
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), Unlocked());
  module.def(
      "fit_weibull_table",
      [](const Settings& settings, std::optional<double> modulus, double confidence) {
        return with_accounts(
            present_weibull(read_weibull_data(settings, settings.root), modulus, confidence),
            *settings.log);
      },
      nb::arg(), nb::arg().none(), nb::arg(), Unlocked());
  const auto bind_case = [&](const char* name, auto model) {
    module.def(
        name,
        [model](const Settings& settings, Outputs outputs) {
          outputs.log = settings.log;
          outputs.refuse_inputs();
          return with_accounts(present(model(settings, outputs)), *settings.log);
        },
        Unlocked());
  };
  const auto csv = [](const auto& result) { return as_csv(result); };
  bind_case("fit_toughness", [](const Settings& own, const Outputs& outputs) {
    return outputs.write_fit(fit_toughness(read_indentation_case(own)));
  });
  bind_case("fit_growth", [](const Settings& own, const Outputs& outputs) {
    return outputs.write_fit(fit_growth(read_fatigue_case(own)));
  });
  bind_case("fit_material", [](const Settings& own, const Outputs& outputs) {
    return outputs.write_fit(fit_material(read_material_case(own)));
  });
  bind_case("fit_pooled",
            [](const Settings& own, const Outputs&) { return fit_pooled(read_pooled_case(own)); });
  bind_case("fit_beremin", [](const Settings& own, const Outputs&) {
    return fit_beremin(read_calibration_case(own));
  });
  bind_case("weakest_link", [](const Settings& own, const Outputs& outputs) {
    return outputs.write(
        weakest_link(own, outputs.file ? ElementDetail::all : ElementDetail::numbered), risk_map);
  });
  bind_case("crack_line", [](const Settings& own, const Outputs& outputs) {
    return outputs.write(find_crack_line(read_crack_line_case(own)), [&](const CrackLine& line) {
      return scenario_text(line, own, outputs.file.value_or(""));
    });
  });
  bind_case("cleavage", [](const Settings& own, const Outputs&) { return cleavage(own); });
  bind_case("composite_life", [csv](const Settings& own, const Outputs& outputs) {
    return outputs.write(composite_life(own), csv);
  });
  bind_case("composite_design", [csv](const Settings& own, const Outputs& outputs) {
    return outputs.write(composite_design(own), csv);
  });
  module.def("devices", present_devices, Unlocked());
  module.def(
      "selftest", [] { return present(selftest()); }, Unlocked());
}

} // namespace fissura::python
