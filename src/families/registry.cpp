#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "numeric/kernels.hpp"
#include "model/instance.hpp"
#include "numeric/random.hpp"
#include "model/checks/forgiving.hpp"
#include "terms/plain_objective.hpp"

namespace dcsweep {

std::vector<Family>& families() {
  static std::vector<Family> all{quadratic_family(), hard_family(), qap_family(), file_family()};
  return all;
}

Evaluation Instance::evaluate(ConstSpan x) const {
  Evaluation phi{0, 0, std::vector<double>(x.size()), std::vector<double>(x.size())};
  std::vector<double> gradient(x.size());
  for (const auto& [given, sign] : {std::pair(f(), 1.0), std::pair(g(), -1.0)}) {
    const Function part = forgiving(given);
    const double value = part.value(x);
    part.gradient(x, gradient);
    phi.value += sign * value;
    phi.value_size += std::abs(value);
    add_scaled(sign, gradient, phi.gradient);
    for (std::size_t i = 0; i < x.size(); ++i) phi.gradient_sizes[i] += std::abs(gradient[i]);
  }
  return phi;
}

std::unique_ptr<Objective> Instance::objective(const Variant& /*variant*/) const {
  return make_plain_objective(f(), g(), dimension());
}

RegionChoice choose_region(const InstanceSpec& spec, const std::string& own,
                           const Parameters& own_parameters) {
  RegionChoice choice(spec.region.empty() ? own : spec.region, {});
  if (choice.name() == RegionChoice(own, {}).name()) choice.set(own_parameters);
  choice.set(spec.region_parameters);
  return choice;
}

std::vector<double> random_vertex(Region& region, std::size_t dimension, std::uint64_t seed) {
  Atom vertex;
  region.minimize(Random(seed, Random::Stream::start, dimension).normals(dimension), vertex);
  return to_dense(vertex, dimension);
}

void check_size(const InstanceSpec& spec, std::int64_t least, std::int64_t most) {
  if (spec.size < least || spec.size > most) {
    throw InputError(fmt::format("the size of a {} instance must be from {} to {}, not {}",
                                 spec.family, least, most, spec.size));
  }
}

}  // namespace dcsweep
