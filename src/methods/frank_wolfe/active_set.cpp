#include "methods/frank_wolfe/active_set.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "numeric/archive.hpp"

namespace dcsweep {

void ActiveSet::restart(Atom atom) {
  atoms_.clear();
  weights_.clear();
  scores_.clear();
  serials_.clear();
  origin_weights_.clear();
  append(std::move(atom), origin_ == Origin::last_leap ? 1 : 0);
  weights_[0] = 1;
}

void ActiveSet::score(ConstSpan gradient) {
  best_ = worst_ = 0;
  for (std::size_t k = 0; k < size(); ++k) {
    scores_[k] = dot(atoms_[k], gradient);
    if (scores_[k] < scores_[best_]) best_ = k;
    if (scores_[k] > scores_[worst_]) worst_ = k;
  }
}

std::size_t ActiveSet::find_or_add(const Atom& vertex, ConstSpan gradient) {
  const double score = dot(vertex, gradient);
  for (std::size_t k = 0; k < size(); ++k) {
    if (scores_[k] == score && same_point(atoms_[k], vertex)) return k;
  }
  append(vertex, 0);
  scores_.back() = score;
  return size() - 1;
}

void ActiveSet::drop_empty() {
  std::size_t kept = 0;
  while (kept < size() && weights_[kept] > 0) ++kept;
  for (std::size_t k = kept; k < size(); ++k) {
    if (weights_[k] > 0) {
      atoms_[kept] = std::move(atoms_[k]);
      weights_[kept] = weights_[k];
      serials_[kept] = serials_[k];
      origin_weights_[kept++] = origin_weights_[k];
    } else if (origin_weights_[k] > 0) {
      retired_.push_back(std::move(atoms_[k]));
      retired_weights_.push_back(origin_weights_[k]);
    }
  }
  atoms_.resize(kept);
  weights_.resize(kept);
  scores_.resize(kept);
  serials_.resize(kept);
  origin_weights_.resize(kept);
}

void ActiveSet::write_point(Span x) {
  const double total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
  std::fill(x.begin(), x.end(), 0.0);
  for (std::size_t k = 0; k < size(); ++k) {
    weights_[k] /= total;
    add_scaled(weights_[k], atoms_[k], x);
  }
}

void ActiveSet::begin_subproblem() {
  if (origin_ != Origin::subproblem) return;
  origin_weights_ = weights_;
  retired_.clear();
  retired_weights_.clear();
  retired_.reserve(size());
  retired_weights_.reserve(size());
}

void ActiveSet::slide(double t) {
  recall_retired();
  for (std::size_t k = 0; k < size(); ++k) {
    weights_[k] = origin_weights_[k] + t * (weights_[k] - origin_weights_[k]);
    if (weights_[k] < 1e-15 * t * origin_weights_[k]) weights_[k] = 0;
    origin_weights_[k] = 0;
  }
  drop_empty();
}

void ActiveSet::leap(double t) {
  recall_retired();
  for (std::size_t k = 0; k < size(); ++k) {
    const double origin = std::exchange(origin_weights_[k], weights_[k]);
    weights_[k] += (t - 1) * (weights_[k] - origin);
  }
  drop_empty();
}

double ActiveSet::longest_slide(double most) {
  recall_retired();
  for (std::size_t k = 0; k < size(); ++k) {
    const double lost = origin_weights_[k] - weights_[k];
    if (lost > 0) most = std::min(most, origin_weights_[k] / lost);
  }
  drop_empty();
  return most;
}

void ActiveSet::transfer(Archive& archive) {
  archive(atoms_, weights_, scores_, serials_, next_serial_, origin_weights_, retired_,
          retired_weights_);
}

void ActiveSet::append(Atom atom, double origin_weight) {
  atoms_.push_back(std::move(atom));
  weights_.push_back(0);
  scores_.push_back(0);
  serials_.push_back(next_serial_++);
  origin_weights_.push_back(origin_weight);
}

void ActiveSet::recall_retired() {
  for (std::size_t r = 0; r < retired_.size(); ++r) {
    const auto again = std::find_if(atoms_.begin(), atoms_.end(), [&](const Atom& atom) {
      return same_point(atom, retired_[r]);
    });
    if (again != atoms_.end()) {
      origin_weights_[again - atoms_.begin()] = retired_weights_[r];
    } else {
      append(std::move(retired_[r]), retired_weights_[r]);
    }
  }
  retired_.clear();
  retired_weights_.clear();
}

}  // namespace dcsweep
