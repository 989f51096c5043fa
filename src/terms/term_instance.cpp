#include "terms/term_instance.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "numeric/kernels.hpp"
#include "regions/oracle_region.hpp"
#include "regions/registry.hpp"
#include "terms/convexify.hpp"
#include "terms/plain_objective.hpp"
#include "terms/sum_objective.hpp"

namespace dcsweep {
namespace {

/// Sums the quadratics, and moves the callbacks to `functions`.
std::optional<Quadratic> sort_terms(std::vector<Term> terms, std::size_t n, const char* name,
                                    std::vector<Function>& functions) {
  std::optional<Quadratic> sum;
  for (Term& term : terms) {
    if (auto* function = std::get_if<Function>(&term)) {
      if (!function->value || !function->gradient) {
        throw InputError(fmt::format("each function in {} needs a value and a gradient", name));
      }
      functions.push_back(std::move(*function));
      continue;
    }
    Quadratic tidy =
        tidied(std::get<Quadratic>(std::move(term)), n, fmt::format("a quadratic in {}", name));
    if (sum) {
      add_quadratic(1, tidy, *sum);
    } else {
      sum = std::move(tidy);
    }
  }
  return sum;
}

/// By reference, as copying a function would copy the data that it owns.
Function total_of(const std::vector<Function>& functions, const Quadratic* quadratic) {
  std::vector<Function> parts;
  parts.reserve(functions.size() + 1);
  for (const Function& h : functions) parts.push_back({std::cref(h.value), std::cref(h.gradient)});
  if (quadratic != nullptr) parts.push_back(as_function(*quadratic));
  return sum_of(std::move(parts));
}

RegionMaker maker_of(Domain domain, const InstanceView& view) {
  if (!domain.oracle) {
    return
        [choice = RegionChoice(domain.name, domain.parameters), view] { return choice.make(view); };
  }
  return [kept = std::make_shared<const Domain>(std::move(domain)), n = view.dimension] {
    Domain shared = domain_of(kept->oracle, n);
    if (kept->violation) shared.violation = std::cref(kept->violation);
    if (kept->project) shared.project = std::cref(kept->project);
    return make_oracle_region(std::move(shared), n);
  };
}

}  // namespace

Terms::Terms(std::size_t dimension, std::vector<Term> f, std::vector<Term> g)
    : dimension_(dimension) {
  std::optional<Quadratic> in_f = sort_terms(std::move(f), dimension, "f", f_);
  std::optional<Quadratic> in_g = sort_terms(std::move(g), dimension, "g", g_);
  if (!in_f && !in_g && has_callbacks()) return;
  if (!in_f) in_f = tidied({}, dimension, "f");
  if (!in_g) in_g = tidied({}, dimension, "g");
  std::vector<double> slopes = in_f->linear;
  add_scaled(-1, in_g->linear, slopes);
  std::vector<double> shifts = shifts_by_variable(*in_f, convexifying_shift(*in_f), slopes);
  std::ranges::transform(shifts, shifts_by_variable(*in_g, convexifying_shift(*in_g), slopes),
                         shifts.begin(), [](double a, double b) { return std::max(a, b); });
  if (std::ranges::any_of(shifts, [](double shift) { return shift > 0; })) {
    const double former = std::max(estimated_shift(*in_f), estimated_shift(*in_g));
    has_new_split_ = std::ranges::any_of(shifts, [&](double shift) { return shift != former; });
  }
  quadratics_.emplace(std::move(*in_f), std::move(*in_g), std::move(shifts));
}

Terms::Terms(QuadraticPair pair) : dimension_(pair.dimension()), quadratics_(std::move(pair)) {}

Traits Terms::traits(const RegionFeatures& region) const {
  if (!has_callbacks()) return quadratic_traits(quadratics_->has_exchanges(), region);
  Traits plain;
  plain.region = region;
  return plain;
}

Function Terms::f() const { return total_of(f_, quadratics_ ? &quadratics_->f() : nullptr); }
Function Terms::g() const { return total_of(g_, quadratics_ ? &quadratics_->g() : nullptr); }

Evaluation Terms::evaluate(ConstSpan x) const {
  Evaluation phi(dimension_);
  if (quadratics_) quadratics_->add_phi(x, phi);
  for (const Function& term : f_) phi.add(1, term, x);
  for (const Function& term : g_) phi.add(-1, term, x);
  return phi;
}

std::unique_ptr<Objective> Terms::objective(Split split) const {
  std::unique_ptr<Objective> fast;
  if (quadratics_) {
    fast = std::make_unique<QuadraticObjective>(quadratics_->hessians(), dimension_, split);
  }
  if (!has_callbacks()) return fast;
  std::unique_ptr<Objective> plain = make_plain_objective(
      total_of(f_, nullptr), total_of(g_, nullptr), dimension_, split, fast == nullptr);
  return fast ? make_sum_objective(std::move(fast), std::move(plain)) : std::move(plain);
}

Traits quadratic_traits(bool is_dense, const RegionFeatures& region) {
  Traits traits;
  traits.quadratic = traits.hessian = traits.smoothness = true;
  traits.exchanges = is_dense && region.symmetry;
  traits.region = region;
  return traits;
}

TermInstance::TermInstance(InstanceInfo info, Terms terms, RegionMaker region,
                           std::vector<double> x0, std::shared_ptr<const Arrays> data)
    : Instance(std::move(info)),
      terms_(std::move(terms)),
      make_region_(std::move(region)),
      x0_(std::move(x0)),
      data_(std::move(data)) {}

std::vector<double> TermInstance::start(const std::string& name, std::uint64_t seed) const {
  return name == "x0" && !x0_.empty() ? x0_ : random_vertex(*region(), dimension(), seed);
}

std::unique_ptr<Instance> instance_of(Model model, InstanceInfo info, InstanceView view) {
  view.dimension = model.dimension > 0 ? model.dimension : model.start.size();
  if (view.dimension == 0) throw InputError(info.name + " needs a dimension or a start");
  if (!model.start.empty() && model.start.size() != view.dimension) {
    throw InputError(fmt::format("{} has a start of {} entries for dimension {}", info.name,
                                 model.start.size(), view.dimension));
  }
  if (!model.shape.empty() && std::reduce(model.shape.begin(), model.shape.end(), std::size_t{1},
                                          std::multiplies()) != view.dimension) {
    throw InputError(fmt::format("{} has the shape {} for dimension {}", info.name,
                                 fmt::join(model.shape, " x "), view.dimension));
  }
  view.shape = std::move(model.shape);
  view.data = std::make_shared<const Arrays>(std::move(model.data));
  info.region = model.region.oracle ? "its own region" : RegionChoice(model.region.name, {}).name();
  info.starts = {"x0", "random"};
  RegionMaker region = maker_of(std::move(model.region), view);
  Terms terms(view.dimension, std::move(model.f), std::move(model.g));
  info.traits = terms.traits(region()->features());
  if (terms.has_new_split()) info.correction = "shifts";
  auto instance = std::make_unique<TermInstance>(
      std::move(info), std::move(terms), std::move(region), std::move(model.start), view.data);
  instance->metrics() = std::move(model.metrics);
  return instance;
}

}  // namespace dcsweep
