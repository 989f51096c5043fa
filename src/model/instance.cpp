#include "model/instance.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/kernels.hpp"
#include "numeric/lanczos.hpp"
#include "numeric/random.hpp"

namespace dcsweep {

double Instance::smoothness() const {
  if (!info().traits.quadratic) return std::numeric_limits<double>::quiet_NaN();
  return curvature_bound(*objective(Split::none));
}

std::vector<double> random_vertex(Region& region, std::size_t dimension, std::uint64_t seed) {
  Atom vertex;
  region.minimize(Random(seed, Random::Stream::start, dimension).normals(dimension), vertex);
  return to_dense(vertex, dimension);
}

double curvature_bound(Objective& objective) {
  Atom sparse;
  const Spectrum spectrum = spectrum_of(objective.point().size(), [&](ConstSpan x, Span out) {
    sparse.assign(x);
    objective.abilities().model_hessian(sparse, out);
  });
  return std::max(1.01 * spectrum.most, 0.0);
}

}  // namespace dcsweep
