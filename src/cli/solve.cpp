#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/warning.hpp"
#include "cli/solve_arguments.hpp"
#include "formats/qap/solution_file.hpp"
#include "job/job.hpp"
#include "job/memory.hpp"
#include "job/paths.hpp"
#include "model/instance.hpp"
#include "regions/registry.hpp"
#include "store/json.hpp"
#include "sweep/progress.hpp"
#include "sweep/result.hpp"

namespace dcsweep::cli {
namespace {

namespace fs = std::filesystem;

void check_solution_file(const fs::path& file, const InstanceSpec& spec, const InstanceInfo& info) {
  if (info.answer != kPermutation) {
    throw InputError(fmt::format("--sln: {} is no QAP, and has no permutation", info.name));
  }
  std::error_code absent;
  if (fs::equivalent(file, spec.file, absent) || fs::equivalent(file, spec.second_file, absent)) {
    throw InputError("--sln: that is the instance itself; name another file");
  }
  check_writable(file);
}

void print_line(std::string_view name, std::string_view value) {
  fmt::print("{:<13} {}\n", name, value);
}

/// A permutation is shown from 1, as QAPLIB has it.
void print_answer(const Result& result, const Instance& instance) {
  const InstanceInfo& info = instance.info();
  const Run& run = result.run;
  if (has_qap_columns(run)) {
    print_line("rounded cost", fmt::to_string(run.rounded_value));
    print_line("polished cost", fmt::to_string(run.value));
  } else if (run.value != run.objective || run.rounded_value != run.value || !info.answer.empty()) {
    print_line("rounded value", fmt::format("{:.12g}", run.rounded_value));
    print_line("value", fmt::format("{:.12g} ({})", run.value, run.sense));
  }
  if (!std::isnan(run.best_known)) {
    const double gap = run.percent_gap(run.value);
    print_line("best known", std::isfinite(gap)
                                 ? fmt::format("{} (gap {:.2f}%)", run.best_known, gap)
                                 : fmt::to_string(run.best_known));
  }
  for (const NamedValue& metric : run.named)
    print_line(metric.name, fmt::format("{:.12g}", metric.number));
  const Candidate answer{result.answer.polished(), result.answer.polished_point};
  const Discrete* discrete = instance.discrete();
  if (const auto words = discrete != nullptr ? discrete->spell(answer) : std::nullopt) {
    print_line(info.answer, *words);
    return;
  }
  std::vector<int> items = answer.items;
  if (items.empty()) return;
  const bool from_one = info.answer == kPermutation;
  for (int& item : items) item += static_cast<int>(from_one);
  print_line(info.answer, fmt::format("{}{}", fmt::join(items, " "), from_one ? "" : " (from 0)"));
}

void print_result(const Result& result, const InstanceSpec& spec, const Instance& instance) {
  const InstanceInfo& info = instance.info();
  const Run& run = result.run;
  print_line("instance", fmt::format("{} (n = {})", run.instance, run.n));
  const bool is_named = region_kinds().find(info.region) != nullptr;
  print_line("region", is_named ? RegionChoice(info.region, spec.region_parameters).signature()
                                : info.region);
  print_line("variant", run.algorithm);
  print_line("start", fmt::format("{} (seed {})", run.start, run.start_seed));
  print_line("status", fmt::format("{}{}{}", to_string(run.status), run.message.empty() ? "" : ": ",
                                   run.message));
  if (run.status == Status::failed) return;
  print_line("iterations", fmt::to_string(run.iterations));
  print_line("LMO calls", fmt::to_string(run.lmo_calls));
  print_line("time", format_duration(run.seconds));
  print_line("objective", fmt::format("{:.12g}", run.objective));
  if (run.stop_on == to_string(StopTest::dc_gap))
    print_line("DC gap", fmt::format("{:.3g}", run.dc_gap));
  print_line("stationarity", fmt::format("{:.3g}", run.stationarity));
  print_answer(result, instance);
}

Run describe_solve(const InstanceSpec& spec, const InstanceInfo& info,
                   const RunSettings& settings) {
  Run run = describe_run(spec, info, settings);
  run.task_id = task_id(info, settings);
  // Here even --starts 1 is a search, and has the id of one.
  if (settings.starts == 1 && !is_search(settings)) run.task_id = search_id(run.task_id, settings);
  run.set = run.family;
  run.variant = run.signature;
  run.file = spec.file;
  run.second_file = spec.second_file;
  return run;
}

/// Unlike a sweep, `solve` shows the work of the best start, and the search's time beside it.
double set_best_start(Result& result, Outcome outcome) {
  const Summary& best = outcome.summary;
  const double search_seconds = outcome.total.seconds;
  outcome.total = {outcome.total.starts, best.iterations, best.lmo_calls, best.seconds,
                   best.cpu_seconds};
  set_outcome(result, std::move(outcome));
  return search_seconds;
}

int solve(const Arguments& arguments) {
  RunSettings settings = read_run_settings(arguments);
  const InstanceSpec spec = read_instance_spec(arguments);
  const InstanceInfo info = inspect(spec);
  settings.start = arguments.has("--start") ? choose_start(info, arguments.text("--start"))
                                            : default_start(info, settings.start_seed.has_value());
  check_variant(info, settings.variant);
  if (arguments.has("--sln")) check_solution_file(arguments.text("--sln"), spec, info);
  for (const std::string& warning : info.warnings) warn(warning);
  if (const auto warning = memory_warning(info, 1, memory_here())) warn(*warning);

  Result result{describe_solve(spec, info, settings), {}};
  const std::shared_ptr<const Instance> instance = build(spec);
  const double seconds = set_best_start(result, *run_task(*instance, settings));
  const bool searched = settings.starts > 0 || is_search(settings);
  if (arguments.has("--json")) {
    const bool is_listed = !info.answer.empty() && result.answer.polished_point.empty();
    fmt::print("{}\n",
               to_json(result, is_listed, searched ? std::optional(seconds) : std::nullopt));
  } else {
    const std::string starts = counted(result.run.starts_made, "start");
    if (searched) print_line("best of", fmt::format("{} in {}", starts, format_duration(seconds)));
    print_result(result, spec, *instance);
  }
  if (result.run.status == Status::failed) return kExitFailed;
  if (!result.run.details.flags.empty()) warn(result.run.message);
  if (arguments.has("--sln")) {
    write_solution(result.answer.polished(), result.run.value, arguments.text("--sln"));
  }
  return kExitDone;
}

}  // namespace

Command solve_command() {
  std::vector<Option> options = instance_options();
  std::ranges::move(settings_options(), std::back_inserter(options));
  options.push_back({"--sln", "FILE", "Write the polished permutation as a QAPLIB solution"});
  options.push_back(
      {"--json", "", "Print one object: the columns of a store's /runs, and the solution"});
  return {"solve",
          "Solve one instance from its file, with no MPI and no store",
          {"dcsweep solve nug12.dat", "dcsweep solve tai100a.dat --budget 1m --sln found.sln",
           "dcsweep solve keller4.clq --budget 1s", "dcsweep solve left.mtx right.mtx",
           "dcsweep solve mine.h5 --variant DCA-FW-ES --time-limit 10m --json"},
          std::move(options),
          solve};
}

}  // namespace dcsweep::cli
