#include "regions/polytope/polytope.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

#include "formats/constraints/mps.hpp"
#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"
#include "regions/polytope/linear_programme.hpp"
#include "regions/polytope/polytope_face.hpp"
#include "regions/region_file.hpp"
#include "regions/registry.hpp"

namespace dcsweep {
namespace {

using End = LinearProgramme::End;

/// The basis of some vertex. If the set runs off along r, a random direction is not orthogonal to
/// r, so the programme for it or for its opposite is unbounded.
LinearProgramme::Basis prove_compact(const LinearProgramme& programme) {
  const std::size_t n = programme.units().size();
  LinearProgramme::Basis basis;
  std::vector<double> x(n);
  std::vector<double> cost = programme.generic_cost();
  for (int side = 0; side < 2; ++side, scale(-1, cost)) {
    const End end = programme.solve(cost, basis, x);
    if (end == End::optimal) continue;
    // A programme may be called unbounded, or be given up, before it is known to have a point.
    if (programme.solve(std::vector<double>(n), basis, x) == End::empty) {
      throw InputError("the region is empty: no point meets all of its constraints");
    }
    if (end == End::failed) throw InputError("CLP finds no vertex; rescale the constraints");
    throw InputError("the region is unbounded; give bounds to the variables that lack them");
  }
  return basis;
}

/// What all runs share.
struct CheckedPolytope {
  explicit CheckedPolytope(LinearConstraints constraints)
      : programme(constraints),
        first_basis(prove_compact(programme)),
        set(std::move(constraints), programme.units()),
        has_faces(has_cheap_faces(set)) {}

  LinearProgramme programme;
  LinearProgramme::Basis first_basis;
  Polyhedron set;
  bool has_faces;
};

class Polytope final : public Region {
 public:
  explicit Polytope(std::shared_ptr<const CheckedPolytope> shared)
      : shared_(std::move(shared)), set_(shared_->set), basis_(shared_->first_basis) {
    abilities_.membership = true;
    if (shared_->has_faces) {
      abilities_.face = [this](const Point& x) { return make_polytope_face(set_, x.values()); };
    }
  }

  void minimize(ConstSpan direction, Atom& vertex) override {
    std::vector<double> x(direction.size());
    if (shared_->programme.solve(direction, basis_, x) != End::optimal) {
      throw std::runtime_error("CLP could not solve the oracle's linear programme");
    }
    repair(x);
    vertex.assign(x);
  }

  /// Vertices are exact only up to dust in the variables' units, even where they are all but zero.
  double gap(ConstSpan direction, const Point& x, const Atom& vertex) override {
    const double found = Region::gap(direction, x, vertex);
    if (!(found < 0)) return found;
    const double size = sum_terms(direction.size(), [&](std::size_t j) {
      const bool is_fixed = set_.bounds.lower()[j] == set_.bounds.upper()[j];
      return is_fixed ? 0 : std::abs(direction[j]) * set_.units[j];
    });
    return -found <= 1e-9 * size ? 0 : found;
  }

  std::optional<double> least_value(ConstSpan direction) const override {
    return shared_->programme.dual_bound(direction);
  }

  bool is_corrected() const override { return !shared_->programme.has_plain_units(); }

  double violation(ConstSpan x) const override { return set_.violation(x); }

  bool is_outside_by_share(ConstSpan x, double /*distance*/, double share) const override {
    return set_.is_outside_by_share(x, share);
  }

  double longest_step(ConstSpan x, ConstSpan d, double most) const override {
    return set_.longest_step(x, d, most);
  }

  void repair(Span x) const override {
    set_.bounds.snap(x);
    if (shared_->has_faces) restore_rows(set_, x);
  }

  void transfer(Archive& archive) override {
    archive(basis_);
    if (basis_.size() != shared_->first_basis.size()) {
      throw std::runtime_error("the checkpoint is of another polytope");
    }
  }

 private:
  std::shared_ptr<const CheckedPolytope> shared_;
  const Polyhedron& set_;
  LinearProgramme::Basis basis_;
};

}  // namespace

RegionMaker polytope_maker(LinearConstraints constraints) {
  return [shared = std::make_shared<const CheckedPolytope>(std::move(constraints))] {
    return std::make_unique<Polytope>(shared);
  };
}

RegionKind polytope_kind() {
  return {{"polytope", "any bounded set of linear constraints", 1, {file_parameter("in MPS")}},
          [](const InstanceView& view, const Settings& given) {
            const Value& file = given.at(kFileParameter);
            if (file.text.empty()) throw InputError("polytope needs file, the name of an MPS file");
            return region_from_file(file, parse_mps, view.dimension);
          }};
}

}  // namespace dcsweep
