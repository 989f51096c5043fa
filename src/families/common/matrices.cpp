#include "families/common/matrices.hpp"

#include <utility>

#include "base/hash.hpp"

namespace dcsweep {

Quadratic term_of(CsrMatrix matrix, std::vector<double> linear, double constant) {
  linear.resize(matrix.rows);
  return {std::move(matrix.values), std::move(matrix.starts), std::move(matrix.indices),
          std::move(linear), constant};
}

void densify(Quadratic& term) {
  const auto n = static_cast<int>(term.linear.size());
  term.matrix = to_dense(as_matrix({n, n, std::exchange(term.row_starts, {}),
                                    std::exchange(term.columns, {}), std::move(term.matrix)}));
}

std::string hash_of(const CsrMatrix& matrix) {
  std::string parts = std::to_string(matrix.columns) + to_string(hash_numbers(matrix.values));
  for (const std::vector<int>* whole : {&matrix.starts, &matrix.indices}) {
    parts += to_string(hash_numbers(std::vector<double>(whole->begin(), whole->end())));
  }
  return to_string(hash_bytes(parts));
}

}  // namespace dcsweep
