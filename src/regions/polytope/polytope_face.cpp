#include "regions/polytope/polytope_face.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

using Indices = std::vector<std::uint32_t>;
using RowMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;
using Cholesky = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>;

constexpr int kMostRepairs = 8;
/// A repair is undone if it leaves a row broken by more than before, and than this share.
constexpr double kNegligible = 1e-9;

Indices first_indices(std::size_t count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

/// Column j is multiplied by weights[j], if there are any.
RowMatrix submatrix(const LinearConstraints& c, const Indices& rows, const Indices& columns,
                    ConstSpan weights = {}) {
  std::vector<int> place(c.dimension(), -1);
  for (int k = 0; k < std::ssize(columns); ++k) place[columns[k]] = k;
  RowMatrix a(std::ssize(rows), std::ssize(columns));
  for (int r = 0; r < std::ssize(rows); ++r) {
    a.startVec(r);
    for (std::size_t k = c.row_start[rows[r]]; k < c.row_start[rows[r] + 1]; ++k) {
      const std::uint32_t j = c.column[k];
      if (place[j] >= 0)
        a.insertBack(r, place[j]) = c.value[k] * (weights.empty() ? 1 : weights[j]);
    }
  }
  a.finalize();
  return a;
}

Eigen::SparseMatrix<double> row_products(const RowMatrix& a) { return a * a.transpose(); }

/// The shortest change of d that gives A d = b is A' (A A')^-1 (b - A d). Rows may depend on each
/// other, so A A' is shifted, and repeating the change takes away the error of that.
class LeastChange {
 public:
  explicit LeastChange(const RowMatrix& a) : a_(a), factors_(a.rows()) {
    for (Eigen::Index i = 0; i < a_.rows(); ++i) {
      const Span row(a_.valuePtr() + a_.outerIndexPtr()[i],
                     a_.valuePtr() + a_.outerIndexPtr()[i + 1]);
      const double squared = dot(row, row);
      factors_[i] = squared > 0 ? 1 / std::sqrt(squared) : 0;
      scale(factors_[i], row);
    }
    if (a_.rows() > 0) cholesky_.setShift(1e-12).compute(row_products(a_));
  }

  /// b is zero if it is empty.
  void apply(Span d, ConstSpan b = {}) const {
    if (a_.rows() == 0 || cholesky_.info() != Eigen::Success) return;
    Eigen::VectorXd target = Eigen::VectorXd::Zero(a_.rows());
    for (int i = 0; i < std::ssize(b); ++i) target[i] = factors_[i] * b[i];
    Eigen::Map<Eigen::VectorXd> x(d.data(), std::ssize(d));
    double before = INFINITY;
    for (int pass = 0; pass < 8; ++pass) {
      const Eigen::VectorXd residual = target - a_ * x;
      const double left = residual.norm();
      if (!(left > kDust * std::sqrt(dot(d, d)) && left < before / 2)) break;
      before = left;
      const Eigen::VectorXd multipliers = cholesky_.solve(residual);
      x += a_.transpose() * multipliers;
    }
  }

 private:
  /// With rows of length one, by these factors.
  RowMatrix a_;
  std::vector<double> factors_;
  Cholesky cholesky_;
};

/// The constraints that become tight are kept as orthonormal vectors beside the factors of the
/// others, until there are enough of them to make factorising again the cheaper.
class PolytopeFace final : public Face {
 public:
  PolytopeFace(const Polyhedron& set, ConstSpan x) : set_(set), point_(x.begin(), x.end()) {
    coordinates_ = set.bounds.free_coordinates(x);
    for (std::uint32_t i = 0; i < set.constraints.rows(); ++i) {
      (set.level(i, x).is_tight() ? tight_ : loose_).push_back(i);
    }
  }

  void project(Span d) override {
    if (!rows_) factorise();
    std::vector<double> wide(columns_.size());
    for (std::size_t k = 0; k < d.size(); ++k) wide[places_[k]] = d[k];
    project_wide(wide);
    // At a vertex nothing but rounding is left, and that points anywhere.
    const bool is_noise = dot(wide, wide) < 1e-28 * dot(d, d);
    for (std::size_t k = 0; k < d.size(); ++k) d[k] = is_noise ? 0 : wide[places_[k]];
  }

  /// An obstacle's entry counts on from the coordinates through the loose rows.
  Obstacle first_obstacle(ConstSpan x, ConstSpan d) const override {
    // What the tight rows pin cannot move; what rounding leaves of its direction must not block.
    const double noise = 1e-13 * std::sqrt(dot(d, d));
    Obstacle first = set_.bounds.first_obstacle(coordinates_, x, d, noise);
    if (loose_.empty()) return first;
    std::vector<double> from = point_, along(point_.size());
    for (std::size_t k = 0; k < d.size(); ++k) {
      from[coordinates_[k]] = x[k];
      along[coordinates_[k]] = d[k];
    }
    for (std::size_t r = 0; r < loose_.size(); ++r) {
      const double rate = set_.row_times(loose_[r], along);
      if (rate == 0) continue;
      const double step = set_.step_to_side(loose_[r], set_.row_times(loose_[r], from), rate);
      if (step < first.step) first = {step, d.size() + r, 0};
    }
    return first;
  }

  bool shrink(const Obstacle& obstacle) override {
    if (!rows_) factorise();
    std::vector<double> normal(columns_.size());
    if (obstacle.entry < coordinates_.size()) {
      normal[places_[obstacle.entry]] = 1;
      point_[coordinates_[obstacle.entry]] = obstacle.bound;
      coordinates_.erase(coordinates_.begin() + obstacle.entry);
      places_.erase(places_.begin() + obstacle.entry);
    } else {
      const auto row = loose_.begin() + (obstacle.entry - coordinates_.size());
      const RowMatrix a = submatrix(set_.constraints, {*row}, columns_);
      for (RowMatrix::InnerIterator entry(a, 0); entry; ++entry) {
        normal[entry.col()] = entry.value() / set_.norms[*row];
      }
      tight_.push_back(*row);
      loose_.erase(row);
    }
    project_wide(normal);
    const double length = std::sqrt(dot(normal, normal));
    if (normals_.size() == kMostNormals || length < 1e-2) {
      rows_.reset();
    } else {
      scale(1 / length, normal);
      normals_.push_back(std::move(normal));
    }
    return true;
  }

 private:
  static constexpr std::size_t kMostNormals = 32;

  void factorise() {
    columns_ = coordinates_;
    places_ = first_indices(columns_.size());
    normals_.clear();
    rows_.emplace(submatrix(set_.constraints, tight_, columns_));
  }

  void project_wide(Span d) const {
    rows_->apply(d);
    for (const std::vector<double>& normal : normals_) add_scaled(-dot(normal, d), normal, d);
  }

  const Polyhedron& set_;
  /// Right in the fixed coordinates.
  std::vector<double> point_;
  Indices tight_, loose_;

  /// The coordinates that were free at the last factorisation, and where the free ones are among
  /// them.
  Indices columns_, places_;
  std::optional<LeastChange> rows_;
  std::vector<std::vector<double>> normals_;
};

/// Eigen knows the factor's shape once it has analysed the pattern, but keeps it to itself.
struct CholeskyPlan : Cholesky {
  double operations() const {
    double sum = 0;
    for (Eigen::Index j = 0; j < m_matrix.cols(); ++j) {
      sum += std::pow(m_matrix.outerIndexPtr()[j + 1] - m_matrix.outerIndexPtr()[j], 2);
    }
    return sum;
  }
};

}  // namespace

bool has_cheap_faces(const Polyhedron& set) {
  constexpr double kMostOperations = 5e7;
  const LinearConstraints& c = set.constraints;
  std::vector<double> counts(c.dimension());
  for (const std::uint32_t j : c.column) ++counts[j];
  if (dot(counts, counts) > kMostOperations) return false;
  CholeskyPlan plan;
  plan.analyzePattern(
      row_products(submatrix(c, first_indices(c.rows()), first_indices(c.dimension()))));
  return plan.operations() <= 10 * kMostOperations;
}

std::unique_ptr<Face> make_polytope_face(const Polyhedron& set, ConstSpan x) {
  return std::make_unique<PolytopeFace>(set, x);
}

void restore_rows(const Polyhedron& set, Span x) {
  double before = INFINITY;
  std::vector<double> last;
  for (int round = 0; round <= kMostRepairs; ++round) {
    Indices rows;
    std::vector<double> wanted;
    double worst = 0;
    for (std::uint32_t i = 0; i < set.constraints.rows(); ++i) {
      const Polyhedron::Level at = set.level(i, x);
      if (!at.is_tight()) continue;
      rows.push_back(i);
      wanted.push_back(at.side - at.value);
      worst = std::max(worst, at.excess / at.size);
    }
    if (worst > std::max(before, kNegligible)) std::ranges::copy(last, x.begin());
    if (worst <= kDrift / 16 || !(worst < before / 2) || round == kMostRepairs) return;
    before = worst;
    last.assign(x.begin(), x.end());
    const Indices columns = set.bounds.free_coordinates(x);
    RowMatrix a = submatrix(set.constraints, rows, columns, set.units);
    // Meeting a row by a coefficient that is rounding dust would move its variable far.
    a.prune([&](Eigen::Index r, Eigen::Index /*column*/, double entry) {
      return std::abs(entry) > kDrift * set.row_units[rows[r]];
    });
    std::vector<double> change(columns.size());
    LeastChange(a).apply(change, wanted);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      x[columns[k]] += change[k] * set.units[columns[k]];
    }
    set.bounds.snap(x);
  }
}

}  // namespace dcsweep
