#include "model/evaluation.hpp"

#include <cmath>

#include "model/checks/forgiving.hpp"

namespace dcsweep {

void Evaluation::add(double sign, const Function& term, ConstSpan x) {
  const Function part = forgiving(term);
  const double own_value = part.value(x);
  value += sign * own_value;
  value_size += std::abs(own_value);
  std::vector<double> own_gradient(x.size());
  part.gradient(x, own_gradient);
  for (std::size_t i = 0; i < x.size(); ++i) {
    gradient[i] += sign * own_gradient[i];
    gradient_sizes[i] += std::abs(own_gradient[i]);
  }
}

}  // namespace dcsweep
