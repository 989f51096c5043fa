#include "problems/qap_terms.hpp"

#include "numeric/kernels.hpp"
#include "problems/blas.hpp"

namespace dcsweep {
namespace {

std::vector<double> half_gram(ConstSpan matrix, std::size_t n) {
  std::vector<double> result(n * n);
  gram_matrix({matrix.data(), n, n, n}, result.data());
  scale(0.5, result);
  return result;
}

std::vector<double> sum(std::vector<double> a, ConstSpan b) {
  add_scaled(1, b, a);
  return a;
}

}  // namespace

CrossTerms::CrossTerms(const QapData& data, double factor) : slot(data.n, -1) {
  const auto n = static_cast<std::size_t>(data.n);
  const std::vector<double> at = transposed(data.a, n);
  const std::vector<double> bt = transposed(data.b, n);
  if (bt == data.b) {
    terms = {{sum(at, data.a), data.b}};
  } else if (at == data.a) {
    terms = {{data.a, sum(bt, data.b)}};
  } else {
    terms = {{at, data.b}, {data.a, bt}};
  }
  std::vector<char> used(n);
  for (Term& term : terms) {
    scale(factor, term.left);
    term.acts.resize(n);
    for (std::size_t entry = 0; entry < n * n; ++entry) {
      if (term.left[entry] != 0) used[entry / n] = term.acts[entry % n] = 1;
    }
  }
  for (std::size_t i = 0; i < n; ++i) {
    if (used[i] != 0) slot[i] = static_cast<int>(slots++);
  }
  for (Term& term : terms) {
    term.packed_left.resize(n * slots);
    for (std::size_t entry = 0; entry < n * n; ++entry) {
      if (used[entry / n] != 0)
        term.packed_left[entry % n * slots + slot[entry / n]] = term.left[entry];
    }
  }
}

QapSplit::QapSplit(const QapData& data)
    : cross(data, 0.5),
      half_ata(half_gram(data.a, data.n)),
      half_bbt(half_gram(transposed(data.b, data.n), data.n)) {}

std::vector<double> transposed(ConstSpan matrix, std::size_t n) {
  std::vector<double> result(n * n);
  add_transposed(matrix.data(), n, result.data(), n, n, n);
  return result;
}

}  // namespace dcsweep
