// One task, in the caller's process.
#include <chrono>

#include "driver/solve.hpp"
#include "families/qap/qap_instance.hpp"
#include "python/native/bridge.hpp"
#include "terms/term_instance.hpp"

namespace dcsweep::python {
namespace {

using InstanceMaker = std::function<std::unique_ptr<Instance>()>;

RunSettings to_run_settings(const py::object& options) {
  const auto number = [&](const char* name) { return options.attr(name).cast<double>(); };
  const auto count = [&](const char* name) { return options.attr(name).cast<std::int64_t>(); };
  const auto word = [&](const char* name) { return options.attr(name).cast<std::string>(); };
  RunSettings settings =
      settings_of({.variant = word("variant"),
                   .limits = {number("tolerance"), number("relative_tolerance"), count("max_outer"),
                              count("max_inner"), number("time_limit")},
                   .stop_on = word("stop_on"),
                   .starts = count("starts"),
                   .budget = number("budget"),
                   .seed = options.attr("seed").cast<std::uint64_t>(),
                   .check = options.attr("check").cast<bool>()});
  settings.start = word("start");
  return settings;
}

Outcome run_without_python(InstanceMaker make, RunSettings settings) {
  const auto outcome = std::make_shared<std::optional<Outcome>>();
  run_aside([outcome, make = std::move(make),
             settings = std::move(settings)](const std::function<bool()>& should_stop) {
    Control control;
    control.should_stop = should_stop;
    *outcome = run_task(*make(), settings, control);
  });
  return std::move(**outcome);
}

/// On the caller's thread, where its callbacks expect to be.
Outcome run_with_callbacks(const InstanceMaker& make, const RunSettings& settings) {
  using Clock = std::chrono::steady_clock;
  const py::gil_scoped_release released;
  Control control;
  // Taking the GIL from a busy thread costs 5 ms.
  control.should_stop = [due = Clock::now()]() mutable {
    if (Clock::now() < due) return false;
    in_python([] {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    });
    due = Clock::now() + std::chrono::milliseconds(100);
    return false;
  };
  return *run_task(*make(), settings, control);
}

py::dict to_result(const Outcome& outcome) {
  using namespace py::literals;
  const Summary& run = outcome.summary;
  Raised::rethrow_cause_of(run);
  py::dict metrics;
  for (const auto& [name, value] : outcome.metrics) metrics[to_text(name)] = value;
  return py::dict("x"_a = to_array(run.point), "objective"_a = run.objective,
                  "status"_a = to_text(to_string(run.status)), "message"_a = to_text(run.message),
                  "trace"_a = to_array(run.trace), "dc_gap"_a = run.dc_gap,
                  "stationarity"_a = run.stationarity, "iterations"_a = outcome.total.iterations,
                  "lmo_calls"_a = outcome.total.lmo_calls, "seconds"_a = outcome.total.seconds,
                  "starts"_a = outcome.total.starts, "algorithm"_a = outcome.algorithm,
                  "metrics"_a = metrics, "flags"_a = outcome.flags);
}

py::dict solve_problem(const py::object& problem, const py::object& options,
                       const py::object& callback, bool calls_python) {
  RunSettings settings = to_run_settings(options);
  if (!callback.is_none()) {
    settings.callback = [kept = keep(callback)](const Iteration& iteration, ConstSpan x) {
      in_python([&] { (*kept)(to_array(x), to_array(std::span(&iteration, 1))); });
    };
  }
  const InstanceMaker make = [model = std::make_shared<Model>(to_model(problem))] {
    InstanceInfo info;
    info.name = "this problem";
    return instance_of(std::move(*model), std::move(info), {});
  };
  return to_result(calls_python ? run_with_callbacks(make, settings)
                                : run_without_python(make, settings));
}

py::dict solve_qap(int n, const py::object& a, const py::object& b, const py::object& linear,
                   const py::object& options) {
  const auto data =
      std::make_shared<QapData>(QapData{n, to_vector(a), to_vector(b), to_vector(linear)});
  const InstanceMaker make = [data] {
    InstanceInfo info = describe_qap({}, data->n);
    info.name = "this QAP";
    return std::make_unique<QapInstance>(std::move(info), std::move(*data));
  };
  const Outcome outcome = run_without_python(make, to_run_settings(options));
  py::dict result = to_result(outcome);
  result["permutation"] = to_array(outcome.polished.items);
  return result;
}

}  // namespace

void bind_solving(py::module_& module) {
  module.def("solve", solve_problem);
  module.def("solve_qap", solve_qap);
}

}  // namespace dcsweep::python
