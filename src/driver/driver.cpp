#include "driver/driver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "driver/diagnosis.hpp"
#include "driver/floor.hpp"
#include "methods/method.hpp"
#include "model/checks/survey.hpp"
#include "model/gap.hpp"
#include "model/run_errors.hpp"
#include "numeric/archive.hpp"
#include "numeric/parallel.hpp"

namespace dcsweep {
namespace {

std::string checkpoint_head(int layout) { return fmt::format("dcsweep checkpoint {}\n", layout); }

class Driver {
 public:
  Driver(const Instance& instance, Objective& objective, Region& region, ConstSpan start,
         const RunSettings& settings, const Control& control)
      : settings_(settings),
        control_(control),
        start_(start),
        survey_([&instance] { return instance.region(); }, start),
        run_{instance,
             settings.variant,
             settings.limits,
             stop_test_of(settings.variant, settings.stop_on),
             objective,
             region,
             Watch(settings.limits.time_limit, control),
             [this] { save_checkpoint(); }},
        method_(settings.variant.method->make(run_)),
        floor_(run_.test),
        diagnosis_(run_, survey_, start) {}

  /// False if the run was told to stop.
  bool run() {
    audit();
    if (!load_checkpoint()) {
      run_.objective.move_to(start_);
      begin_iteration(run_.objective.value());
    }
    summary_.status = Status::iteration_limit;
    while (run_.limits.max_outer > 0) {
      const std::optional<Advance> advance = method_->iterate();
      if (!advance) return false;
      record_iteration(*advance);
      if (has_ended(advance->moved)) break;
      begin_iteration(advance->objective);
    }
    method_->finish();
    report_final_point();
    return true;
  }

  void fail(const std::exception& error) {
    Summary failed;
    failed.message = diagnosis_.failure(error);
    failed.trace = std::move(summary_.trace);
    summary_ = std::move(failed);
    stop_clocks();
    add_surveys_remarks();
  }

  /// An exception from the caller's control, such as a full disk, is no failure of the task.
  bool is_in_control() const { return run_.watch.is_in_control(); }

  Summary take_summary() { return std::move(summary_); }
  std::string take_flags() { return std::move(flags_); }

 private:
  void audit() {
    if (settings_.check && !run_.region.is_built_in()) survey_.check_oracle();
    if (settings_.check) diagnosis_.check_start();
    run_.objective.audit(survey_, settings_.check);
    run_.watch.restart();
  }

  static void check_objective(double value) {
    if (!std::isfinite(value)) throw NonFiniteError("non-finite value in the objective");
  }

  void begin_iteration(double objective) {
    check_objective(objective);
    run_.tolerance = std::max(tolerance_at(run_.limits, objective),
                              rounding_near_zero(run_, start_, summary_.trace));
    if (run_.limits.max_outer > 0) method_->begin();
  }

  double stationarity() { return frank_wolfe_gap(run_.objective, run_.region, vertex_); }

  void record_iteration(const Advance& advance) {
    check_objective(advance.objective);
    if (!advance.gap) ++test_calls_;
    const double gap = advance.gap ? *advance.gap : stationarity();
    // Doubling a trace of millions would leave no room for the copy that is saved.
    if (const std::size_t size = summary_.trace.size(); size == summary_.trace.capacity()) {
      summary_.trace.reserve(size + (size < 1'000'000 ? size + 1 : size / 8));
    }
    summary_.trace.push_back(
        {advance.objective, gap, method_->lmo_calls() + test_calls_, run_.watch.seconds()});
    ++run_.iteration;
    if (settings_.callback) settings_.callback(summary_.trace.back(), run_.objective.point());
  }

  /// Whether the last gap lies below rounding_near_zero(), but not below what the limits ask for.
  bool has_met_rounding_only() const {
    const std::vector<Iteration>& trace = summary_.trace;
    return trace.size() > 1 && trace.back().dc_gap < run_.tolerance &&
           trace.back().dc_gap >= tolerance_at(run_.limits, trace[trace.size() - 2].objective);
  }

  bool has_ended(bool moved) {
    if (summary_.trace.back().dc_gap < run_.tolerance) {
      summary_.status = has_met_rounding_only() ? Status::stalled : Status::converged;
    } else if (run_.watch.out_of_time()) {
      summary_.status = Status::time_limit;
    } else if (run_.iteration >= run_.limits.max_outer) {
      summary_.status = Status::iteration_limit;
    } else if (!moved || floor_.is_reached(summary_.trace)) {
      summary_.status = Status::stalled;
    } else {
      return false;
    }
    return true;
  }

  void report_final_point() {
    stop_clocks();
    summary_.point.assign(run_.objective.point().begin(), run_.objective.point().end());
    diagnosis_.check_end();
    summary_.objective = run_.objective.value();
    summary_.stationarity = stationarity();
    if (!summary_.trace.empty()) {
      summary_.trace.back().objective = summary_.objective;
      summary_.dc_gap = summary_.trace.back().dc_gap;
      // Calls of the user's functions would overrun a time limit, or take time from a budget.
      const bool thorough =
          settings_.check && summary_.status != Status::time_limit && std::isinf(settings_.budget);
      const Remark remark = has_met_rounding_only()
                                ? diagnosis_.remark_on_zero_optimum()
                                : diagnosis_.remark_on(summary_, vertex_, thorough);
      remark.add_to(summary_.message, flags_);
    }
    add_surveys_remarks();
  }

  void add_surveys_remarks() {
    for (const Remark& remark : survey_.remarks()) remark.add_to(summary_.message, flags_);
  }

  void stop_clocks() {
    summary_.iterations = run_.iteration;
    summary_.lmo_calls = method_->lmo_calls() + test_calls_;
    summary_.seconds = run_.watch.seconds();
    summary_.cpu_seconds = run_.watch.cpu_seconds();
  }

  void save_checkpoint() {
    Archive archive;
    transfer(archive);
    run_.watch.save(std::move(archive.take_bytes().insert(0, checkpoint_head(Archive::kLayout))));
  }

  bool load_checkpoint() {
    if (control_.resume_from.empty()) return false;
    for (int layout = Archive::kFirstLayout; layout <= Archive::kLayout; ++layout) {
      const std::string head = checkpoint_head(layout);
      if (!control_.resume_from.starts_with(head)) continue;
      Archive archive(control_.resume_from.substr(head.size()), layout);
      transfer(archive);
      run_.iteration = std::ssize(summary_.trace);
      return true;
    }
    return false;
  }

  void transfer(Archive& archive) {
    archive(run_.objective, run_.region, *method_, summary_.trace);
    if (archive.layout() > Archive::kFirstLayout) archive(run_.watch, run_.tolerance, test_calls_);
  }

  const RunSettings& settings_;
  const Control& control_;
  ConstSpan start_;
  Survey survey_;
  RunContext run_;
  std::unique_ptr<Method> method_;
  FloorWatch floor_;
  Diagnosis diagnosis_;

  /// The oracle calls of the stopping test, for a method that leaves it to the driver.
  std::int64_t test_calls_ = 0;
  Atom vertex_;
  Summary summary_;
  std::string flags_;
};

}  // namespace

std::optional<RunEnd> drive(const Instance& instance, ConstSpan start, const RunSettings& settings,
                            const Control& control) {
  const std::unique_ptr<Objective> objective = objective_for(instance, settings.variant);
  const std::unique_ptr<Region> region = instance.region();
  std::optional<RunEnd> end;
  const auto work = [&] {
    Driver driver(instance, *objective, *region, start, settings, control);
    try {
      if (!driver.run()) return;
      end.emplace();
      if (instance.discrete() != nullptr)
        end->gradient.assign(objective->gradient().begin(), objective->gradient().end());
    } catch (const std::exception& error) {
      if (driver.is_in_control()) throw;
      driver.fail(error);
    } catch (...) {
      if (driver.is_in_control()) throw;
      driver.fail(std::runtime_error("an exception of unknown type"));
    }
    (end ? *end : end.emplace()).summary = driver.take_summary();
    end->flags = driver.take_flags();
  };
  const auto threads = std::min<std::size_t>(settings.threads, objective->abilities().most_threads);
  with_threads(static_cast<int>(threads), std::cref(work));
  return end;
}

std::string_view to_string(Status status) {
  switch (status) {
    case Status::converged:
      return "converged";
    case Status::iteration_limit:
      return "iteration_limit";
    case Status::time_limit:
      return "time_limit";
    case Status::stalled:
      return "stalled";
    case Status::failed:
      break;
  }
  return "failed";
}

}  // namespace dcsweep
