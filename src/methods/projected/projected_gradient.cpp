// x+ = P(x - (grad f(x) - u) / L), with u a subgradient of g at x.
#include "methods/projected/projected_step.hpp"

namespace dcsweep {
namespace {

class ProjectedGradient final : public Method {
 public:
  explicit ProjectedGradient(RunContext& run) : run_(run), step_(run) {}

  std::optional<Advance> iterate() override {
    if (!run_.pause()) return std::nullopt;
    const bool moved = step_.take();
    step_.relax(0.9);
    run_.objective.linearize();
    return Advance{.objective = run_.objective.value(), .moved = moved};
  }

  void transfer(Archive& archive) override { step_.transfer(archive); }

 private:
  RunContext& run_;
  ProjectedStep step_;
};

}  // namespace

MethodKind projected_gradient_method() {
  return {
      {{"PG", "projected gradient, or proximal DCA, with backtracking", 1, projected_parameters()},
       nullptr,
       lacks_projection},
      make_method<ProjectedGradient>};
}

}  // namespace dcsweep
