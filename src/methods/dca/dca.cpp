#include "methods/dca/dca.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/archive.hpp"
#include "methods/dca/boosts/line.hpp"
#include "methods/dca/boosts/exchange.hpp"
#include "methods/dca/boosts/face_descent.hpp"
#include "driver/floor.hpp"
#include "methods/frank_wolfe/stepper.hpp"
#include "methods/watch.hpp"

namespace dcsweep {
namespace {

/// Opens every checkpoint. Change it whenever a transfer() or the meaning of its state changes.
constexpr std::string_view kCheckpointLayout = "dcsweep checkpoint 2\n";

/// DCA iterations between recomputations of the running quantities.
constexpr std::size_t kRefreshPeriod = 16;

/// A run has stalled once so many convergences were undone by recomputing the gradient.
constexpr int kMostFalseAlarms = 25;

class Dca {
 public:
  Dca(Objective& objective, Region& region, const DcaSettings& settings)
      : objective_(objective),
        region_(region),
        settings_(settings),
        variant_(settings.variant),
        stepper_(objective, region, variant_),
        watch_(settings.limits.time_limit, settings.control) {}

  /// False if the run was told to stop.
  bool run(ConstSpan start) {
    audit(start);
    if (!load_checkpoint()) {
      objective_.move_to(start);
      begin_iteration();
    }
    summary_.status = Status::iteration_limit;
    while (settings_.limits.max_outer > 0) {
      if (!solve_subproblem() || !boost_on_face()) return false;
      record_iteration();
      if (has_ended()) break;
      begin_iteration();
    }
    report_final_point();
    return true;
  }

  void fail(const char* message) {
    summary_.status = Status::failed;
    summary_.message = message;
    stop_clocks();
  }

  /// An exception from the caller's control, such as a full disk, is no failure of the task.
  bool is_pausing() const { return pausing_; }

  Summary take_summary() { return std::move(summary_); }

 private:
  void audit(ConstSpan start) {
    if (!settings_.spare_region) return;
    survey_.emplace(settings_.spare_region, start);
    if (settings_.check && !region_.is_built_in()) survey_->check_oracle();
    if (settings_.check) survey_->check_start();
    objective_.audit(*survey_, settings_.check);
    watch_.restart();
  }

  void begin_iteration() {
    require_finite(objective_.value(), "the objective");
    x_t_.assign(objective_.point().begin(), objective_.point().end());
    tolerance_ = std::max(settings_.limits.tolerance,
                          settings_.limits.relative_tolerance * std::abs(objective_.value()));
    stepper_.begin();
    solved_ = false;
    exchanged_ = 0;
  }

  bool solve_subproblem() {
    while (!solved_) {
      if (!pause()) return false;
      if (variant_.lazy && !is_out_of_steps() && stepper_.step_lazily(small_enough_gap())) continue;
      stepper_.measure_gap();
      stepper_.count_oracle_call();
      if (subproblem_is_done() && gap_is_confirmed()) {
        end_subproblem();
      } else if (!stepper_.step()) {
        gap_is_confirmed();
        end_subproblem();
      }
    }
    return true;
  }

  double small_enough_gap() const {
    return std::max(tolerance_ / 2, variant_.early_stop ? variant_.theta * stepper_.progress() : 0);
  }

  bool is_out_of_steps() const {
    return stepper_.steps() >= settings_.limits.max_inner ||
           static_cast<double>(stepper_.steps()) >= variant_.steps || watch_.out_of_time();
  }

  bool subproblem_is_done() const {
    return stepper_.fw_gap() <= small_enough_gap() || is_out_of_steps();
  }

  /// Counting what an exchange gained keeps it an upper bound, and keeps the run going after one.
  double dc_gap() const { return stepper_.progress() + stepper_.fw_gap() + exchanged_; }
  bool has_converged() const { return dc_gap() < tolerance_; }

  /// Convergence must hold for a gradient computed from scratch. If it does, that oracle call
  /// served the report alone; if not, the algorithm goes on from it, and it counts.
  bool gap_is_confirmed() {
    if (!has_converged() || stepper_.steps() == 0) return true;
    objective_.refresh(x_t_);
    stepper_.forget_scores();
    stepper_.measure_gap();
    if (has_converged()) return true;
    stepper_.count_oracle_call();
    return ++false_alarms_ >= kMostFalseAlarms || subproblem_is_done();
  }

  /// Linearizes at the subsolver's answer, and takes the boosts that are quick.
  void end_subproblem() {
    solved_ = true;
    ActiveSet* carried = variant_.warm_start ? stepper_.active_set() : nullptr;
    if ((summary_.trace.size() + 1) % kRefreshPeriod == 0 && !has_converged()) {
      std::vector<double> x(objective_.point().begin(), objective_.point().end());
      if (carried != nullptr) carried->write_point(x);
      objective_.move_to(x);
    } else {
      objective_.linearize();
    }
    if (variant_.boost && !has_converged()) boost_on_segment(objective_, x_t_, carried);
    if (variant_.extrapolate && !has_converged()) extrapolate(objective_, region_, x_t_, carried);
    if (variant_.exchange) {
      exchanged_ = exchange_coordinates(objective_, region_, std::max(dc_gap(), tolerance_));
    }
    // The gap certifies x_t. The point beyond it is lower, but may have a far larger gap.
    if (has_converged() && stepper_.steps() > 0) objective_.move_to(x_t_);
  }

  /// A descent that is stopped leaves no trace, and a resumed run does it again.
  bool boost_on_face() {
    if (!variant_.face || has_converged()) return true;
    do {
      if (!pause()) return false;
    } while (!watch_.out_of_time() && leap_to_smaller_face(objective_, region_));
    return descend_on_face(objective_, region_, tolerance_, watch_) || pause();
  }

  void record_iteration() {
    require_finite(objective_.value(), "the objective");
    summary_.trace.push_back(
        {objective_.value(), dc_gap(), stepper_.lmo_calls(), watch_.seconds()});
    if (settings_.callback) settings_.callback(summary_.trace.back(), objective_.point());
  }

  bool has_ended() {
    if (has_converged()) {
      summary_.status = Status::converged;
    } else if (watch_.out_of_time()) {
      summary_.status = Status::time_limit;
    } else if (std::ssize(summary_.trace) >= settings_.limits.max_outer) {
      summary_.status = Status::iteration_limit;
    } else if ((stepper_.steps() == 0 && exchanged_ == 0) || false_alarms_ >= kMostFalseAlarms ||
               floor_.is_reached(summary_.trace)) {
      summary_.status = Status::stalled;
      summary_.message = "rounding hides any further descent; try a relative tolerance";
    } else {
      return false;
    }
    return true;
  }

  void report_final_point() {
    stop_clocks();
    if (!summary_.trace.empty()) summary_.dc_gap = dc_gap();
    summary_.point.assign(objective_.point().begin(), objective_.point().end());
    summary_.objective = objective_.value();
    stepper_.measure_gap();
    summary_.stationarity = stepper_.fw_gap();
    if (summary_.status == Status::converged) {
      summary_.message = remark_on_convergence(summary_, tolerance_);
    }
  }

  void stop_clocks() {
    summary_.iterations = std::ssize(summary_.trace);
    summary_.lmo_calls = stepper_.lmo_calls();
    summary_.seconds = watch_.seconds();
    summary_.cpu_seconds = watch_.cpu_seconds();
  }

  /// Between two steps: saves if that is due. False if the run is to stop.
  bool pause() {
    pausing_ = true;
    watch_.tick();
    if (watch_.checkpoint_due() || (watch_.told_to_stop() && settings_.control.save)) {
      Archive archive;
      transfer(archive);
      settings_.control.save(std::string(kCheckpointLayout) + archive.take_bytes());
      watch_.checkpoint_taken();
    }
    pausing_ = false;
    return !watch_.told_to_stop();
  }

  bool load_checkpoint() {
    const std::string_view bytes = settings_.control.resume_from;
    if (!bytes.starts_with(kCheckpointLayout)) return false;
    Archive archive(bytes.substr(kCheckpointLayout.size()));
    transfer(archive);
    return true;
  }

  void transfer(Archive& archive) {
    objective_.transfer(archive);
    region_.transfer(archive);
    archive(stepper_, watch_, x_t_, tolerance_, solved_, exchanged_, false_alarms_, summary_.trace);
  }

  Objective& objective_;
  Region& region_;
  const DcaSettings& settings_;
  const Variant& variant_;
  Stepper stepper_;
  Watch watch_;
  FloorWatch floor_;
  std::optional<Survey> survey_;

  std::vector<double> x_t_;
  double tolerance_ = 0;
  bool solved_ = false;
  double exchanged_ = 0;
  int false_alarms_ = 0;
  bool pausing_ = false;
  Summary summary_;
};

}  // namespace

std::optional<Summary> run_dca(Objective& objective, Region& region, ConstSpan start,
                               const DcaSettings& settings) {
  Dca dca(objective, region, settings);
  try {
    if (!dca.run(start)) return std::nullopt;
  } catch (const std::exception& error) {
    if (dca.is_pausing()) throw;
    dca.fail(error.what());
  } catch (...) {
    if (dca.is_pausing()) throw;
    dca.fail("an exception of unknown type");
  }
  return dca.take_summary();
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
