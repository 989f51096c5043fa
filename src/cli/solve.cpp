#include <fmt/format.h>

#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/warning.hpp"
#include "cli/command.hpp"
#include "driver/floor.hpp"
#include "formats/sniff.hpp"
#include "formats/solution_file.hpp"
#include "job/job.hpp"
#include "job/memory.hpp"
#include "job/paths.hpp"
#include "regions/registry.hpp"
#include "store/json.hpp"
#include "sweep/progress.hpp"
#include "sweep/result.hpp"

namespace dcsweep::cli {
namespace {

namespace fs = std::filesystem;

Limits read_limits(const Arguments& arguments) {
  Limits limits;
  limits.tolerance = arguments.number("--tolerance").value_or(limits.tolerance);
  limits.relative_tolerance = arguments.number("--relative-tolerance").value_or(0);
  limits.max_outer = arguments.count("--max-outer", 0, kMaxIterations).value_or(limits.max_outer);
  limits.max_inner = arguments.count("--max-inner", 1, kMaxIterations).value_or(limits.max_inner);
  limits.time_limit = arguments.duration("--time-limit").value_or(limits.time_limit);
  return limits;
}

JobInstance read_instance(const Arguments& arguments) {
  JobInstance instance;
  instance.limits = read_limits(arguments);
  instance.spec.file = arguments.text("FILE");
  if (instance.spec.file.empty()) throw InputError("FILE is empty; name an instance file");
  check_rereadable(instance.spec.file);
  const bool is_qap = sniff(instance.spec.file).front() == FileContent::qap;
  instance.set = instance.spec.family = is_qap ? "qap" : "file";
  instance.info = inspect(instance.spec);
  instance.start = arguments.has("--start") ? choose_start(instance.info, arguments.text("--start"))
                                            : instance.info.starts.at(0);
  return instance;
}

struct SearchLimits {
  std::int64_t starts = std::numeric_limits<std::int64_t>::max();
  double seconds = std::numeric_limits<double>::infinity();
};

std::optional<SearchLimits> read_search(const Arguments& arguments) {
  if (!arguments.has("--starts") && !arguments.has("--budget")) return std::nullopt;
  SearchLimits limits;
  limits.starts = arguments.count("--starts", 1, kMaxIterations).value_or(limits.starts);
  limits.seconds = arguments.duration("--budget").value_or(limits.seconds);
  if (arguments.has("--starts") || std::isfinite(limits.seconds)) return limits;
  throw InputError("--budget: with no limit, the search would never end; give a time or --starts");
}

void check_solution_file(const fs::path& file, const JobInstance& instance) {
  if (instance.info.answer != kPermutation) {
    throw InputError(
        fmt::format("--sln: {} is no QAP, and has no permutation", instance.info.name));
  }
  std::error_code absent;
  if (fs::equivalent(file, instance.spec.file, absent)) {
    throw InputError("--sln: that is the instance itself; name another file");
  }
  check_writable(file);
}

/// A search gives another answer than its first run, so it cannot have that task's id.
TaskId search_id(const TaskId& first_run, const SearchLimits& limits) {
  return hash_bytes(fmt::format("{} {} {}", to_string(first_run), limits.starts, limits.seconds));
}

void print_line(std::string_view name, std::string_view value) {
  fmt::print("{:<14}{}\n", name, value);
}

void print_assignment(const Result& result) {
  const Run& run = result.run;
  print_line("rounded cost", fmt::to_string(run.qap_cost));
  print_line("polished cost", fmt::to_string(run.polished_cost));
  if (!std::isnan(run.best_known)) {
    const double gap = 100 * (run.polished_cost - run.best_known) / std::abs(run.best_known);
    print_line("best known", std::isfinite(gap)
                                 ? fmt::format("{} (gap {:.2f}%)", run.best_known, gap)
                                 : fmt::to_string(run.best_known));
  }
  std::vector<int> permutation = result.answer.polished_permutation;
  for (int& entry : permutation) ++entry;
  print_line("permutation", fmt::to_string(fmt::join(permutation, " ")));
}

void print_result(const Result& result, const InstanceInfo& info) {
  const Run& run = result.run;
  print_line("instance", fmt::format("{} (n = {})", run.instance, run.n));
  print_line("region", RegionChoice(info.region, {}).signature());
  print_line("variant", run.algorithm.empty() ? run.variant : run.algorithm);
  print_line("start", fmt::format("{} (seed {})", run.start, run.seed));
  print_line("status", fmt::format("{}{}{}", to_string(run.status), run.message.empty() ? "" : ": ",
                                   run.message));
  if (run.status == Status::failed) return;
  print_line("iterations", fmt::to_string(run.iterations));
  print_line("LMO calls", fmt::to_string(run.lmo_calls));
  print_line("time", format_duration(run.seconds));
  print_line("objective", fmt::format("{:.12g}", run.objective));
  print_line("DC gap", fmt::format("{:.3g}", run.dc_gap));
  print_line("stationarity", fmt::format("{:.3g}", run.stationarity));
  if (!result.answer.permutation.empty()) print_assignment(result);
}

void print_search(const Result& best, const InstanceInfo& info, const Outcome::Total& found,
                  bool as_json) {
  if (as_json) {
    std::string object = to_json(best);
    object.pop_back();
    fmt::print("{},\"starts\":{},\"search_seconds\":{}}}\n", object, found.starts, found.seconds);
    return;
  }
  print_line("best of", fmt::format("{} in {}", counted(found.starts, "start"),
                                    format_duration(found.seconds)));
  print_result(best, info);
}

int solve(const Arguments& arguments) {
  RunSettings settings;
  settings.variant =
      parse_variant(arguments.has("--variant") ? arguments.text("--variant") : "auto");
  settings.seed = arguments.seed("--seed").value_or(settings.seed);
  settings.threads = static_cast<int>(arguments.count("--threads", 1, 4096).value_or(1));
  const std::optional<SearchLimits> search_limits = read_search(arguments);
  const JobInstance instance = read_instance(arguments);
  settings.limits = instance.limits;
  settings.start = instance.start;
  check_variant(instance.info, settings.variant);
  if (arguments.has("--sln")) check_solution_file(arguments.text("--sln"), instance);
  for (const std::string& warning : instance.info.warnings) warn(warning);
  if (const auto warning = memory_warning(instance.info, 1, memory_here())) warn(*warning);

  Result result;
  result.run = describe_task(instance, {signature(settings.variant), settings.variant},
                             task_id(instance.info, settings), settings.seed);
  result.run.file = instance.spec.file;
  const std::shared_ptr<const Instance> built = build(instance.spec);
  if (search_limits) {
    settings.starts = search_limits->starts;
    settings.budget = search_limits->seconds;
    const Outcome found = *run_task(*built, settings);
    result.run.task_id = search_id(result.run.task_id, *search_limits);
    set_outcome(result, found);
    print_search(result, instance.info, found.total, arguments.has("--json"));
  } else {
    set_outcome(result, *run_task(*built, settings));
    if (arguments.has("--json")) {
      fmt::print("{}\n", to_json(result));
    } else {
      print_result(result, instance.info);
    }
  }
  if (result.run.status == Status::failed) return kExitFailed;
  if (is_doubtful(result.run.message)) warn(result.run.message);
  if (arguments.has("--sln")) {
    write_solution(result.answer.polished_permutation, result.run.polished_cost,
                   arguments.text("--sln"));
  }
  return kExitDone;
}

}  // namespace

Command solve_command() {
  return {"solve",
          "Solve one QAP or instance file, with no MPI and no store",
          {"dcsweep solve nug12.dat", "dcsweep solve tai100a.dat --budget 1m --sln found.sln",
           "dcsweep solve mine.h5 --variant DCA-FW-ES --time-limit 10m --json"},
          {{"FILE", "", "A QAP as text, or an HDF5 instance file", true},
           {"--variant", "V", "See `dcsweep list`; by default auto, which suits the instance"},
           {"--seed", "S", "Decides a random start; by default 1"},
           {"--start", "S",
            "random, identity or barycenter for a QAP; random or x0 for an instance file"},
           {"--max-outer", "N", "DCA iterations at most; by default 200"},
           {"--max-inner", "N", "Steps in a subproblem at most; by default 10000"},
           {"--tolerance", "T", "Converge at this DC gap; by default 1e-6"},
           {"--relative-tolerance", "T", "Or at this share of the objective, if that is more"},
           {"--time-limit", "TIME", "For each run, such as 90, 10m or 4:00:00"},
           {"--starts", "N", "Keep the best of N runs"},
           {"--budget", "TIME", "Keep the best of the runs that fit in this time"},
           {"--sln", "FILE", "Write the polished permutation as a QAPLIB solution"},
           {"--threads", "N", "By default 1; the answer does not depend on it"},
           {"--json", "", "Print one object with the columns of a store's /runs"}},
          solve};
}

}  // namespace dcsweep::cli
