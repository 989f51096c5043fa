// The DC algorithm: replace g by its tangent at x_t, and let a subsolver work on that convex model.
#include <algorithm>
#include <limits>

#include "methods/dca/options.hpp"
#include "methods/frank_wolfe/stepper.hpp"
#include "numeric/archive.hpp"
#include "terms/lipschitz_split.hpp"

namespace dcsweep {
namespace {

/// Iterations between recomputations of the running quantities.
constexpr std::int64_t kRefreshPeriod = 16;

/// A run has stalled once so many convergences were undone by recomputing the gradient.
constexpr int kMostFalseAlarms = 25;

StepRules dca_rules(const Variant& variant) {
  StepRules rules = step_rules(subsolver_of(variant), variant);
  rules.warm_start = variant.has("WS");
  rules.hull_steps = variant.has("QC");
  for (const DcaOption* option : options_of(variant)) {
    if (rules.warm_start && option->origin != ActiveSet::Origin::none)
      rules.origin = option->origin;
  }
  return rules;
}

class Dca final : public Method {
 public:
  explicit Dca(RunContext& run)
      : run_(run),
        objective_(run.objective),
        stepper_(run.objective, run.region, dca_rules(run.variant)),
        theta_(run.variant.number("theta")),
        most_steps_(
            std::min(run.variant.number("steps"), static_cast<double>(run.limits.max_inner))),
        is_lazy_(run.variant.has("LAZY")),
        tests_stationarity_(run.test == StopTest::stationarity || !objective_.abilities().convex) {
    for (const DcaOption* option : options_of(run.variant)) {
      if (option->boost) boosts_.push_back(option->boost(run.variant));
    }
  }

  void begin() override {
    for (const auto& boost : boosts_) boost->lead(context());
    x_t_.assign(objective_.point().begin(), objective_.point().end());
    stepper_.begin();
    solved_ = false;
    leapt_ = 0;
  }

  std::optional<Advance> iterate() override {
    if (!solve_subproblem()) return std::nullopt;
    for (const auto& boost : boosts_) {
      if (!has_converged() && !boost->descend(context())) return std::nullopt;
    }
    return Advance{objective_.value(), gap(),
                   (stepper_.steps() > 0 || leapt_ != 0) && false_alarms_ < kMostFalseAlarms};
  }

  std::int64_t lmo_calls() const override { return stepper_.lmo_calls(); }

  void transfer(Archive& archive) override {
    if (archive.layout() == Archive::kFirstLayout) {
      archive(stepper_, run_.watch, x_t_, run_.tolerance, solved_, leapt_, false_alarms_);
      return;
    }
    archive(stepper_, x_t_, solved_, leapt_, false_alarms_, stationarity_);
    for (const auto& boost : boosts_) archive(*boost);
  }

 private:
  bool solve_subproblem() {
    while (!solved_) {
      if (!run_.pause()) return false;
      if (is_lazy_ && !is_out_of_steps() && stepper_.step_lazily(small_enough_gap())) continue;
      stepper_.measure_gap();
      stepper_.count_oracle_call();
      if (stepper_.steps() == 0) stationarity_ = stepper_.fw_gap();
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
    return std::max(run_.tolerance / 2, theta_ * stepper_.progress());
  }

  bool is_out_of_steps() const {
    return static_cast<double>(stepper_.steps()) >= most_steps_ || run_.watch.out_of_time();
  }

  bool subproblem_is_done() const {
    return stepper_.fw_gap() <= small_enough_gap() || is_out_of_steps() ||
           (tests_stationarity_ && has_converged());
  }

  /// Both are about x_t. Counting what a leap gained keeps the DC gap an upper bound, and keeps the
  /// run going after one.
  double dc_gap() const { return stepper_.progress() + stepper_.fw_gap() + leapt_; }
  double gap() const { return tests_stationarity_ ? stationarity_ + leapt_ : dc_gap(); }
  bool has_converged() const { return gap() < run_.tolerance; }

  /// Convergence must hold for a gradient computed from scratch. If it does, that oracle call
  /// served the report alone; if not, the algorithm goes on from it, and it counts.
  bool gap_is_confirmed() {
    const bool is_fresh = stepper_.steps() == 0 && objective_.abilities().linearizes_afresh;
    if (!has_converged() || is_fresh) return true;
    objective_.refresh(x_t_);
    stepper_.forget_scores();
    stepper_.measure_gap();
    if (stepper_.steps() == 0) stationarity_ = stepper_.fw_gap();
    if (has_converged()) return true;
    stepper_.count_oracle_call();
    return ++false_alarms_ >= kMostFalseAlarms || subproblem_is_done();
  }

  /// Linearizes at the subsolver's answer, and takes the boosts that are quick.
  void end_subproblem() {
    solved_ = true;
    if ((run_.iteration + 1) % kRefreshPeriod == 0 && !has_converged()) {
      stepper_.rebuild_point();
    } else {
      objective_.linearize();
    }
    for (const auto& boost : boosts_) leapt_ += boost->leap(context());
    // The gap certifies x_t. The point beyond it is lower, but may have a far larger gap.
    if (has_converged() && stepper_.steps() > 0) objective_.move_to(x_t_);
  }

  BoostContext context() { return {run_, x_t_, stepper_.carried_set(), dc_gap(), has_converged()}; }

  RunContext& run_;
  Objective& objective_;
  Stepper stepper_;
  std::vector<std::unique_ptr<Boost>> boosts_;
  /// Zero without early stopping.
  double theta_;
  double most_steps_;
  bool is_lazy_;
  /// A model that is not convex bounds nothing. Stationarity bounds the DC gap of every split.
  bool tests_stationarity_;

  std::vector<double> x_t_;
  double stationarity_ = 0;
  bool solved_ = false;
  double leapt_ = 0;
  int false_alarms_ = 0;
};

bool splits_by_lipschitz(const Variant& variant) {
  return variant.find("split")->text == "lipschitz";
}

const char* dca_lack(const Variant& variant, const Traits& instance) {
  if (!splits_by_lipschitz(variant)) return line_search_lack(variant, instance);
  return reason_if(
      !instance.smoothness && variant.number("lipschitz") == 0,
      "this split needs a Lipschitz constant of f's gradient, which plain functions do "
      "not tell; give the parameter lipschitz");
}

std::unique_ptr<Objective> dca_objective(const Instance& instance, const Variant& variant) {
  if (splits_by_lipschitz(variant))
    return make_lipschitz_split(instance, variant.number("lipschitz"));
  if (variant.find("split")->text == "none") return instance.objective(Split::none);
  return instance.objective(variant.has("BAL") ? Split::balanced : Split::own);
}

}  // namespace

MethodKind dca_method() {
  std::vector<Parameter> parameters = line_search_parameters();
  parameters.insert(
      parameters.begin(),
      count_parameter("steps", std::numeric_limits<double>::infinity(),
                      "end a subproblem after so many steps, if max_inner has not", 1e15));
  parameters.push_back(
      choice_parameter("split", {"own", "lipschitz", "none"},
                       "DCA's f: the problem's own, L |x|^2 / 2, or all of f - g"));
  return {{{"DCA", "the DC algorithm; a subsolver and options follow, as in DCA-BPCG-WS-ES", 0,
            parameters},
           nullptr,
           dca_lack},
          make_method<Dca>,
          dca_objective,
          StopTest::dc_gap,
          read_dca_parts,
          all_dca_parts};
}

}  // namespace dcsweep
