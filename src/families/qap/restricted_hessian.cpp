#include "families/qap/restricted_hessian.hpp"

#include <algorithm>

#include "families/qap/qap_kernels.hpp"
#include "numeric/parallel.hpp"

namespace dcsweep {

RestrictedHessian::RestrictedHessian(const CrossTerms& phi, std::size_t most_threads)
    : phi_(phi), n_(phi.slot.size()), d_(n_), scratch_(most_threads) {}

void RestrictedHessian::apply(std::span<const std::uint32_t> coordinates, ConstSpan d, Span out) {
  if (coordinates.empty()) return;
  if (!sort_entries(coordinates)) {
    cut_out_parts(coordinates);
    sort_entries(coordinates);
  }
  d_.assign(index_, d);
  for_shares(std::min(scratch_.size(), most_threads_for(rows_.size())), [&](Share share) {
    share.for_stripes(columns_.size(), [&](std::size_t begin, std::size_t) {
      apply_stripe(begin / kStripe, scratch_[share.part]);
    });
  });
  for (std::size_t stripe = 0; stripe < entries_.size(); ++stripe) {
    for (std::size_t k = 0; k < entries_[stripe].size(); ++k) {
      out[entries_[stripe][k].place] = sums_[stripe][k];
    }
  }
}

/// The rows must be the very same, as sums run over them. Spare columns change no rounding.
bool RestrictedHessian::sort_entries(std::span<const std::uint32_t> coordinates) {
  const auto n = static_cast<std::uint32_t>(n_);
  for (std::vector<Entry>& stripe : entries_) stripe.clear();
  index_.resize(coordinates.size());
  std::uint32_t k = 0;
  for (std::uint32_t row = 0; row < rows_.size(); ++row) {
    const std::uint32_t first = rows_[row] * n;
    if (k == coordinates.size() || coordinates[k] - first >= n) return false;
    for (; k < coordinates.size() && coordinates[k] - first < n; ++k) {
      const int column = column_places_[coordinates[k] - first];
      if (column < 0) return false;
      index_[k] = row * n + column;
      entries_[column / kStripe].push_back({k, row, static_cast<std::uint32_t>(column)});
    }
  }
  return k == coordinates.size();
}

void RestrictedHessian::cut_out_parts(std::span<const std::uint32_t> coordinates) {
  const auto n = static_cast<std::uint32_t>(n_);
  rows_.clear();
  columns_.clear();
  column_places_.assign(n_, -1);
  for (const std::uint32_t coordinate : coordinates) {
    if (rows_.empty() || rows_.back() != coordinate / n) rows_.push_back(coordinate / n);
    if (column_places_[coordinate % n] >= 0) continue;
    column_places_[coordinate % n] = static_cast<int>(columns_.size());
    columns_.push_back(coordinate % n);
  }
  const std::size_t stripes = (columns_.size() + kStripe - 1) / kStripe;
  entries_.resize(stripes);
  sums_.resize(stripes);
  stride_ = whole_tiles(rows_.size());
  parts_.resize(phi_.terms.size());
  for (std::size_t t = 0; t < parts_.size(); ++t) {
    Part& part = parts_[t];
    part.left.resize(rows_.size() * stride_);
    part.right_strips.resize(stripes * columns_.size() * kStripe);
    for_stripes(scratch_.size(), rows_.size(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const ConstSpan whole = row_of(phi_.terms[t].left, rows_[i], n_);
        for (std::size_t k = 0; k < rows_.size(); ++k) part.left[i * stride_ + k] = whole[rows_[k]];
      }
    });
    for_stripes(scratch_.size(), columns_.size(), [&](std::size_t begin, std::size_t end) {
      double* strip = &part.right_strips[begin * columns_.size()];
      for (std::size_t k = 0; k < columns_.size(); ++k) {
        const ConstSpan whole = row_of(phi_.terms[t].right, columns_[k], n_);
        for (std::size_t j = begin; j < end; ++j)
          strip[k * kStripe + j - begin] = whole[columns_[j]];
      }
    });
  }
}

void RestrictedHessian::apply_stripe(std::size_t stripe, Scratch& scratch) {
  const std::size_t rows = rows_.size();
  const std::size_t size = columns_.size() * kStripe;
  std::vector<double>& sums = sums_[stripe];
  sums.assign(entries_[stripe].size(), 0.0);
  if (sums.empty()) return;
  scratch.strip.resize(rows * kStripe);
  for (const Part& part : parts_) {
    multiply_strip(d_, ConstSpan(part.right_strips).subspan(stripe * size, size), scratch.strip);
    scratch.columns.assign(kStripe * stride_, 0.0);
    add_transposed(scratch.strip.data(), kStripe, scratch.columns.data(), stride_, kStripe, rows);
    for (std::size_t k = 0; k < sums.size(); ++k) {
      const Entry& entry = entries_[stripe][k];
      sums[k] += dot({&part.left[entry.row * stride_], rows},
                     {&scratch.columns[entry.column % kStripe * stride_], rows});
    }
  }
}

}  // namespace dcsweep
