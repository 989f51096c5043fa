#include "methods/frank_wolfe/stepper.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

void bcg_step(Stepper& stepper) {
  if (stepper.local_gap() < stepper.threshold() * stepper.fw_gap()) {
    stepper.step_toward_vertex();
    return;
  }
  // Steepest descent on the simplex of weights. The scores may be far larger than their spread,
  // so the mean is taken of differences.
  const ConstSpan scores = stepper.scores();
  const Span change = stepper.weight_buffer();
  double sum = 0;
  for (std::size_t k = 0; k < change.size(); ++k) sum += change[k] = scores[0] - scores[k];
  for (double& entry : change) entry -= sum / static_cast<double>(change.size());
  // The curvature along it goes with the square of its length, and must not overflow.
  const double length = stepper.local_gap();
  if (length > 1e20 || (length > 0 && length < 1e-20)) scale(1 / length, change);
  stepper.step_weights(change);
}

}  // namespace

Subsolver bcg_subsolver() {
  return {{{"BCG",
            "blended: a gradient step on all the weights, or a FW step",
            0,
            {threshold_parameter()}}},
          Subsolver::Atoms::always,
          bcg_step};
}

}  // namespace dcsweep
