#include "families/qap/qap_terms.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "families/qap/qap_kernels.hpp"
#include "numeric/blas.hpp"
#include "numeric/kernels.hpp"
#include "numeric/parallel.hpp"

namespace dcsweep {
namespace {

AlignedVector half_gram(ConstSpan matrix, std::size_t n) {
  AlignedVector result(n * n);
  gram_matrix({matrix.data(), n, n, n}, result.data());
  scale(0.5, result);
  return result;
}

std::vector<AlignedVector> strips_of(ConstSpan matrix, std::size_t n) {
  std::vector<AlignedVector> strips((n + kStripe - 1) / kStripe);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) {
      if (matrix[i * n + j] == 0) continue;
      strips[j / kStripe].resize(n * kStripe);
      strips[j / kStripe][i * kStripe + j % kStripe] = matrix[i * n + j];
    }
  }
  return strips;
}

std::vector<double> sum(std::vector<double> a, ConstSpan b) {
  add_scaled(1, b, a);
  return a;
}

CrossTerms::Term term_of(double factor, std::vector<double> left, ConstSpan right) {
  scale(factor, left);
  return {std::move(left), {right.begin(), right.end()}};
}

bool is_symmetric(ConstSpan matrix, std::size_t n) {
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (matrix[i * n + j] != matrix[j * n + i]) return false;
    }
  }
  return true;
}

}  // namespace

std::vector<CrossTerms::Term> terms_of(const QapData& data, double factor) {
  std::vector<CrossTerms::Term> terms;
  if (is_symmetric(data.b, data.n)) {
    terms.push_back(term_of(factor, sum(transposed(data.a, data.n), data.a), data.b));
  } else if (is_symmetric(data.a, data.n)) {
    terms.push_back(term_of(factor, data.a, sum(transposed(data.b, data.n), data.b)));
  }
  return terms.empty() ? separate_terms(data, factor) : std::move(terms);
}

std::vector<CrossTerms::Term> separate_terms(const QapData& data, double factor) {
  std::vector<CrossTerms::Term> terms;
  terms.push_back(term_of(factor, transposed(data.a, data.n), data.b));
  terms.push_back(term_of(factor, data.a, transposed(data.b, data.n)));
  return terms;
}

CrossTerms::CrossTerms(const QapData& data, double factor)
    : terms(terms_of(data, factor)), acts(terms.size() * data.n), slot(data.n, -1) {
  const auto n = static_cast<std::size_t>(data.n);
  const std::size_t depth = acts.size();
  tiles.reserve(whole_tiles(n) * depth);
  std::size_t slots = 0;
  for (std::size_t i = 0; i < n; ++i) {
    if (i % kStripe == 0) first_slot.push_back(slots = whole_tiles(slots));
    for (std::size_t t = 0; t < terms.size(); ++t) {
      for (std::size_t j = 0; j < n; ++j) {
        const double entry = terms[t].left[i * n + j];
        if (entry == 0) continue;
        if (slot[i] < 0) {
          slot[i] = static_cast<int>(slots++);
          tiles.resize(whole_tiles(slots) * depth);
        }
        acts[t * n + j] = 1;
        tiles[(slot[i] / kTile * depth + t * n + j) * kTile + slot[i] % kTile] = entry;
      }
    }
  }
  first_slot.push_back(whole_tiles(slots));
}

double product_bound(const CrossTerms::Term& term, std::size_t n) {
  std::vector<double> left_rows(n);
  std::vector<double> right_columns(n);
  for (std::size_t i = 0; i < n; ++i) {
    left_rows[i] = sum_terms(n, [&](std::size_t j) { return std::abs(term.left[i * n + j]); });
    for (std::size_t j = 0; j < n; ++j) right_columns[j] += std::abs(term.right[i * n + j]);
  }
  return std::min(largest_magnitude(left_rows) * largest_magnitude(term.right),
                  largest_magnitude(right_columns) * largest_magnitude(term.left));
}

QapSplit::QapSplit(const QapData& data)
    : cross(data, 0.5),
      half_ata(strips_of(half_gram(data.a, data.n), data.n)),
      half_bbt(half_gram(transposed(data.b, data.n), data.n)) {}

std::vector<double> transposed(ConstSpan matrix, std::size_t n) {
  std::vector<double> result(n * n);
  add_transposed(matrix.data(), n, result.data(), n, n, n);
  return result;
}

}  // namespace dcsweep
