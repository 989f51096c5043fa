#include "families/qap/sparse_rows.hpp"

#include <algorithm>
#include <numeric>

namespace dcsweep {

SparseRows::SparseRows(std::size_t n) : n_(n), first_(n + 2) { entries_.reserve(2 * n); }

void SparseRows::assign(std::span<const std::uint32_t> index, ConstSpan values) {
  const auto n = static_cast<std::uint32_t>(n_);
  std::ranges::fill(first_, 0);
  entries_.resize(index.size());
  for (std::size_t k = 0; k < index.size(); ++k) {
    first_[index[k] / n + 1] = k + 1;
    entries_[k] = {values.empty() ? 1.0 : values[k], index[k] % n};
  }
  for (std::size_t i = 0; i < n_; ++i) first_[i + 1] = std::max(first_[i + 1], first_[i]);
}

void SparseRows::assign_transposed(const SparseRows& other) {
  std::ranges::fill(first_, 0);
  for (const Entry& entry : other.entries_) ++first_[entry.column + 2];
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  entries_.resize(other.entries_.size());
  for (std::size_t i = 0; i < n_; ++i) {
    for (const Entry& entry : other.row(i)) entries_[first_[entry.column + 1]++] = {entry.value, i};
  }
}

}  // namespace dcsweep
