#include "terms/quadratic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace dcsweep {
namespace {

double row_times(const Quadratic& term, std::size_t i, ConstSpan x) {
  if (!is_sparse(term)) return dot(row_of(term.matrix, i, x.size()), x);
  double sum = 0;
  for_row(term, i, [&](std::size_t j, double entry) { sum += entry * x[j]; });
  return sum;
}

Quadratic sparse_transpose(const Quadratic& term) {
  const std::size_t n = term.linear.size();
  Quadratic result{term.matrix, std::vector<int>(n + 1), term.columns, std::vector<double>(n)};
  for (const int j : term.columns) ++result.row_starts[j + 1];
  std::partial_sum(result.row_starts.begin(), result.row_starts.end(), result.row_starts.begin());
  std::vector<int> next = result.row_starts;
  for (std::size_t i = 0; i < n; ++i) {
    for_row(term, i, [&](std::size_t j, double entry) {
      result.columns[next[j]] = static_cast<int>(i);
      result.matrix[next[j]++] = entry;
    });
  }
  return result;
}

/// The matrix of a + factor * b, whose rows may be in any order and repeat a column.
void merge_sparse(Quadratic& a, double factor, const Quadratic& b) {
  Quadratic sum{{}, {0}};
  std::vector<std::pair<int, double>> row;
  for (std::size_t i = 0; i < a.linear.size(); ++i) {
    row.clear();
    for_row(a, i, [&](int j, double entry) { row.emplace_back(j, entry); });
    for_row(b, i, [&](int j, double entry) { row.emplace_back(j, factor * entry); });
    std::ranges::sort(row);
    for (auto entry = row.begin(); entry != row.end();) {
      const int j = entry->first;
      double total = 0;
      for (; entry != row.end() && entry->first == j; ++entry) total += entry->second;
      if (total == 0) continue;
      sum.columns.push_back(j);
      sum.matrix.push_back(total);
    }
    sum.row_starts.push_back(static_cast<int>(sum.matrix.size()));
  }
  a.matrix = std::move(sum.matrix);
  a.row_starts = std::move(sum.row_starts);
  a.columns = std::move(sum.columns);
}

void make_dense(Quadratic& term) {
  if (!is_sparse(term)) return;
  const std::size_t n = term.linear.size();
  std::vector<double> dense(n * n);
  for (std::size_t i = 0; i < n; ++i) {
    for_row(term, i, [&](std::size_t j, double entry) { dense[i * n + j] = entry; });
  }
  term = {std::move(dense), {}, {}, std::move(term.linear), term.constant};
}

void check_shapes(const Quadratic& term, std::size_t n, std::string_view what) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format("{}: {}, for {} variables", what, cause, n));
  };
  if (term.linear.size() != n)
    refuse(fmt::format("the linear part has {} entries", term.linear.size()));
  if (!is_sparse(term) && term.matrix.size() != n * n) {
    refuse(fmt::format("the dense matrix has {} entries", term.matrix.size()));
  }
  const auto is_column = [&](int j) { return j >= 0 && std::cmp_less(j, n); };
  if (is_sparse(term) &&
      (term.row_starts.size() != n + 1 || term.row_starts.front() != 0 ||
       !std::ranges::is_sorted(term.row_starts) || term.columns.size() != term.matrix.size() ||
       term.row_starts.back() != std::ssize(term.matrix) ||
       !std::ranges::all_of(term.columns, is_column))) {
    refuse("the sparse matrix's row starts or columns are out of range");
  }
  if (!is_finite(term.matrix) || !is_finite(term.linear) || !std::isfinite(term.constant)) {
    throw InputError(fmt::format("{}: an entry is not finite", what));
  }
}

}  // namespace

Quadratic tidied(Quadratic term, std::size_t n, std::string_view what) {
  if (term.linear.empty()) term.linear.resize(n);
  if (term.matrix.empty() && !is_sparse(term)) term.row_starts.resize(n + 1);
  check_shapes(term, n, what);
  if (is_sparse(term)) {
    merge_sparse(term, 1, sparse_transpose(term));
    scale(0.5, term.matrix);
    return term;
  }
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      term.matrix[i * n + j] = term.matrix[j * n + i] =
          (term.matrix[i * n + j] + term.matrix[j * n + i]) / 2;
    }
  }
  return term;
}

void add_quadratic(double factor, const Quadratic& term, Quadratic& sum) {
  const std::size_t n = sum.linear.size();
  if (!is_sparse(term)) {
    make_dense(sum);
    add_scaled(factor, term.matrix, sum.matrix);
  } else if (is_sparse(sum)) {
    merge_sparse(sum, factor, term);
  } else {
    for (std::size_t i = 0; i < n; ++i) {
      for_row(term, i,
              [&](std::size_t j, double entry) { sum.matrix[i * n + j] += factor * entry; });
    }
  }
  add_scaled(factor, term.linear, sum.linear);
  sum.constant += factor * term.constant;
}

Quadratic diagonal_term(std::vector<double> diagonal) {
  const std::size_t n = diagonal.size();
  Quadratic term{std::move(diagonal), std::vector<int>(n + 1), std::vector<int>(n),
                 std::vector<double>(n)};
  std::iota(term.row_starts.begin(), term.row_starts.end(), 0);
  std::iota(term.columns.begin(), term.columns.end(), 0);
  return term;
}

void multiply(const Quadratic& term, ConstSpan x, Span out) {
  for (std::size_t i = 0; i < x.size(); ++i) out[i] = row_times(term, i, x);
}

Function as_function(const Quadratic& term) {
  return {[&term](ConstSpan x) {
            double sum = term.constant;
            for (std::size_t i = 0; i < x.size(); ++i) {
              if (x[i] != 0) sum += x[i] * (row_times(term, i, x) / 2 + term.linear[i]);
            }
            return sum;
          },
          [&term](ConstSpan x, Span out) {
            multiply(term, x, out);
            add_scaled(1, term.linear, out);
          }};
}

QuadraticPair::QuadraticPair(Quadratic f, Quadratic g, std::vector<double> shifts)
    : f_(std::move(f)), g_(std::move(g)), phi_(f_) {
  // Phi comes first: a shift rounds the small entries of f and g away.
  add_quadratic(-1, g_, phi_);
  if (largest_magnitude(shifts) > 0) {
    const Quadratic both = diagonal_term(std::move(shifts));
    add_quadratic(1, both, f_);
    add_quadratic(1, both, g_);
  }
  if (!is_sparse(phi_)) make_dense(f_);
}

QuadraticPair QuadraticPair::from_phi(Quadratic phi, std::vector<double> shifts) {
  Quadratic zero = tidied({}, phi.linear.size(), "g");
  return {std::move(phi), std::move(zero), std::move(shifts)};
}

std::unique_ptr<Hessians> QuadraticPair::hessians() const {
  return is_sparse(phi_) ? make_sparse_hessians(f_, phi_) : make_dense_hessians(f_, phi_);
}

void QuadraticPair::add_phi(ConstSpan x, Evaluation& sum) const {
  sum.value += phi_.constant;
  sum.value_size += std::abs(phi_.constant);
  for (std::size_t i = 0; i < x.size(); ++i) {
    double product = 0;
    double size = std::abs(phi_.linear[i]);
    for_row(phi_, i, [&](std::size_t j, double entry) {
      product += entry * x[j];
      size += std::abs(entry * x[j]);
    });
    sum.value += x[i] * (product / 2 + phi_.linear[i]);
    sum.gradient[i] += product + phi_.linear[i];
    sum.gradient_sizes[i] += size;
  }
}

}  // namespace dcsweep
