// A subsolver's steps on phi itself, with no subproblem. An iteration is one step.
#include "methods/frank_wolfe/stepper.hpp"
#include "methods/method.hpp"
#include "numeric/archive.hpp"

namespace dcsweep {
namespace {

/// Steps between recomputations of the running quantities.
constexpr int kStepsToRefresh = 256;

/// An active set lasts for the whole run.
StepRules rules_on_phi(const Subsolver& subsolver, const Variant& variant) {
  StepRules rules = step_rules(subsolver, variant);
  rules.warm_start = subsolver.atoms == Subsolver::Atoms::always;
  return rules;
}

class FrankWolfe final : public Method {
 public:
  FrankWolfe(RunContext& run, const Subsolver& subsolver)
      : run_(run), stepper_(run.objective, run.region, rules_on_phi(subsolver, run.variant)) {}

  void begin() override {
    if (run_.iteration > 0) return;
    stepper_.begin();
    stepper_.measure_gap();
    stepper_.count_oracle_call();
  }

  std::optional<Advance> iterate() override {
    if (!run_.pause()) return std::nullopt;
    const bool moved = !is_stationary() && stepper_.step();
    const bool may_go_on = moved || stale_steps_ > 0;
    if (moved) {
      if (++stale_steps_ >= kStepsToRefresh) refresh();
      stepper_.measure_gap();
      stepper_.count_oracle_call();
    }
    // An end must hold for a gradient computed from scratch.
    if ((!moved || is_stationary()) && stale_steps_ > 0) {
      refresh();
      stepper_.measure_gap();
      if (!is_stationary()) stepper_.count_oracle_call();
    }
    return Advance{run_.objective.value() - stepper_.progress(), stepper_.fw_gap(), may_go_on};
  }

  void finish() override {
    if (stale_steps_ > 0) refresh();
  }

  std::int64_t lmo_calls() const override { return stepper_.lmo_calls(); }

  void transfer(Archive& archive) override { archive(stepper_, stepper_.vertex(), stale_steps_); }

 private:
  bool is_stationary() const { return stepper_.fw_gap() < run_.tolerance; }

  void refresh() {
    stepper_.rebuild_point();
    stepper_.forget_progress();
    stale_steps_ = 0;
  }

  RunContext& run_;
  Stepper stepper_;
  int stale_steps_ = 0;
};

}  // namespace

MethodKind frank_wolfe_method(const char* subsolver) {
  const Subsolver& steps = subsolvers().get(subsolver);
  std::vector<Parameter> parameters = steps.parameters;
  for (Parameter& parameter : line_search_parameters()) parameters.push_back(std::move(parameter));
  return {{{steps.name, "the steps of DCA-" + steps.name + " on f - g itself", 1, parameters},
           nullptr,
           line_search_lack},
          [&steps](RunContext& run) -> std::unique_ptr<Method> {
            return std::make_unique<FrankWolfe>(run, steps);
          },
          [](const Instance& instance, const Variant&) { return instance.objective(Split::none); }};
}

}  // namespace dcsweep
