#include "methods/frank_wolfe/hull.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// Beyond this, the factor (here 16 MB) costs more than it saves.
constexpr std::size_t kMostAtoms = 2000;

/// Keeps the factor definite when atoms are affinely dependent. The step along a dependence is
/// then long, and ends by dropping an atom.
constexpr double kRidge = 1e-10;

double sum(ConstSpan x) { return std::accumulate(x.begin(), x.end(), 0.0); }

}  // namespace

bool HullMinimizer::solve(Objective& objective, const ActiveSet& scored, Span change) {
  if (scored.size() < 3 || scored.size() > kMostAtoms) return false;
  follow(objective, scored);
  std::ranges::fill(change, 0.0);
  slopes_.clear();
  for (const std::size_t p : positions_) slopes_.push_back(scored.scores()[p] - scored.scores()[0]);
  while (slopes_.size() > 1) {
    step_ = slopes_;
    ones_.assign(slopes_.size(), 1.0);
    solve_both(step_);
    solve_both(ones_);
    add_scaled(-sum(step_) / sum(ones_), ones_, step_);
    const double stray = sum(step_) / static_cast<double>(step_.size());

    double length = 1;
    std::size_t emptied = step_.size();
    for (std::size_t k = 0; k < step_.size(); ++k) {
      step_[k] = stray - step_[k];
      const double weight = std::max(scored.weights()[positions_[k]] + change[positions_[k]], 0.0);
      if (weight + length * step_[k] < 0) length = -weight / step_[emptied = k];
    }
    for (std::size_t k = 0; k < step_.size(); ++k) change[positions_[k]] += length * step_[k];
    if (emptied == step_.size()) break;
    change[positions_[emptied]] = -scored.weights()[positions_[emptied]];
    // A whole step would make all slopes equal, and a constant is as good as zero.
    scale(1 - length, slopes_);
    slopes_.erase(slopes_.begin() + emptied);
    remove(emptied);
  }
  return std::isfinite(sum(change));
}

void HullMinimizer::transfer(Archive& archive) { archive(serials_, factor_, shift_); }

void HullMinimizer::follow(Objective& objective, const ActiveSet& set) {
  const std::span<const std::uint64_t> serials = set.serials();
  positions_.resize(serials_.size());
  ones_.assign(set.size(), 1.0);
  for (std::size_t k = serials_.size(); k-- > 0;) {
    const auto found = std::ranges::lower_bound(serials, serials_[k]);
    if (found == serials.end() || *found != serials_[k]) {
      remove(k);
    } else {
      ones_[positions_[k] = found - serials.begin()] = 0;
    }
  }
  for (std::size_t position = 0; position < set.size(); ++position) {
    if (ones_[position] != 0) append(objective, set, position);
  }
}

void HullMinimizer::append(Objective& objective, const ActiveSet& set, std::size_t position) {
  image_.resize(objective.point().size());
  objective.abilities().model_hessian(set.atom(position), image_);
  const double own = dot(set.atom(position), image_);
  if (factor_.empty()) shift_ = own > 0 ? own : 1;
  std::vector<double> row;
  row.reserve(factor_.size() + 1);
  for (const std::size_t p : positions_) row.push_back(dot(set.atom(p), image_) + shift_);
  solve_lower(row);
  const double diagonal = own + shift_;
  row.push_back(std::sqrt(std::max(diagonal - dot(row, row), 0.0) + kRidge * diagonal));
  factor_.push_back(std::move(row));
  serials_.push_back(set.serials()[position]);
  positions_.push_back(position);
}

/// Without row k, each later row has one entry past its diagonal. Rotations of neighbouring
/// columns fold it in.
void HullMinimizer::remove(std::size_t k) {
  factor_.erase(factor_.begin() + k);
  serials_.erase(serials_.begin() + k);
  positions_.erase(positions_.begin() + k);
  rotations_.resize(2 * factor_.size());
  for (std::size_t i = k; i < factor_.size(); ++i) {
    std::vector<double>& row = factor_[i];
    double carried = row[k];
    for (std::size_t j = k; j < i; ++j) {
      const double cosine = rotations_[2 * j];
      const double sine = rotations_[2 * j + 1];
      row[j] = cosine * carried + sine * row[j + 1];
      carried = cosine * row[j + 1] - sine * carried;
    }
    row[i] = std::hypot(carried, row.back());
    rotations_[2 * i] = carried / row[i];
    rotations_[2 * i + 1] = row.back() / row[i];
    row.pop_back();
  }
}

void HullMinimizer::solve_lower(Span b) const {
  for (std::size_t i = 0; i < b.size(); ++i) {
    b[i] = (b[i] - dot(b.first(i), factor_[i])) / factor_[i][i];
  }
}

void HullMinimizer::solve_both(Span b) const {
  solve_lower(b);
  for (std::size_t i = b.size(); i-- > 0;) {
    b[i] /= factor_[i][i];
    add_scaled(-b[i], factor_[i], b.first(i));
  }
}

}  // namespace dcsweep
