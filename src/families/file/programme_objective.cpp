#include "families/file/programme_objective.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/hash.hpp"
#include "families/common/matrices.hpp"
#include "terms/convexify.hpp"

namespace dcsweep {
namespace {

/// The dense split takes O(n^3) time.
constexpr int kLargestToDensify = 1000;

bool stays_sparse(const MatrixData& matrix) {
  return matrix.sparse &&
         (matrix.rows > kLargestToDensify ||
          !is_mostly_full(matrix.rows, static_cast<double>(matrix.sparse->values.size())));
}

std::vector<double> minimised_diagonal(const QuadraticProgramme& programme) {
  const auto n = static_cast<std::size_t>(programme.n);
  std::vector<double> diagonal(n);
  const MatrixData& q = programme.Q;
  for (int i = 0; i < programme.n; ++i) {
    if (!q.sparse) {
      diagonal[i] = q.dense[i * (n + 1)];
      continue;
    }
    for (int k = q.sparse->starts[i]; k < q.sparse->starts[i + 1]; ++k) {
      if (q.sparse->indices[k] == i) diagonal[i] += q.sparse->values[k];
    }
  }
  if (programme.maximise) scale(-1, diagonal);
  return diagonal;
}

}  // namespace

ProgrammeObjective::ProgrammeObjective(QuadraticProgramme& programme)
    : has_split_(programme.has_split),
      is_dense_(has_split_ ? !stays_sparse(programme.A) || !stays_sparse(programme.B)
                           : !stays_sparse(programme.Q)),
      constant_(programme.maximise ? 0 - programme.constant : programme.constant) {
  std::string hashes;
  std::vector<double> diagonal;
  if (is_dense_) {
    if (!has_split_) diagonal = minimised_diagonal(programme);
    rest_ = dense_split(programme);
  } else {
    hashes = keep_sparse(programme);
  }
  for (const auto* part : {&rest_.A, &rest_.B, &rest_.a, &rest_.b, &rest_.c, &rest_.d, &rest_.x0}) {
    hashes += to_string(hash_numbers(*part));
  }
  if (constant_ != 0) hashes += fmt::format(" plus {}", constant_);
  if (programme.maximise) hashes += " negated";
  hash_ = to_string(hash_bytes(hashes));
  if (is_dense_) keep_dense(diagonal);
}

void ProgrammeObjective::keep_dense(ConstSpan diagonal) {
  f_ = {.matrix = std::move(rest_.A), .linear = std::move(rest_.a)};
  g_ = {.matrix = std::move(rest_.B), .linear = std::move(rest_.b)};
  if (has_split_) return;
  // Q was split into Q + sI and sI for the task's id. Phi needs Q's own diagonal back.
  shift_ = std::exchange(g_, {}).matrix.front();
  for (std::size_t i = 0; i < diagonal.size(); ++i) {
    f_.matrix[i * (diagonal.size() + 1)] = diagonal[i];
  }
}

std::string ProgrammeObjective::correction() const {
  if (has_split_) return {};
  // The release 69b60ca added the shift to a dense Q's diagonal, and estimated that of a sparse Q.
  const bool has_changed = shift_ ? rounds_diagonal(f_, *shift_) : departs_from_estimate(f_);
  if (!has_changed && !needs_shifts_by_variable(f_, shift_)) return {};
  return to_string(hash_numbers(f_.matrix));
}

std::string ProgrammeObjective::keep_sparse(QuadraticProgramme& programme) {
  rest_.n = programme.n;
  rest_.c = std::move(programme.c);
  rest_.d = std::move(programme.d);
  rest_.x0 = std::move(programme.x0);
  rest_.warnings = std::move(programme.warnings);
  std::string hashes;
  const auto take = [&](MatrixData& matrix, std::vector<double>& linear) {
    hashes += hash_of(*matrix.sparse) + to_string(hash_numbers(linear));
    return term_of(to_sparse(std::move(matrix)), std::move(linear));
  };
  f_ = has_split_ ? take(programme.A, programme.a) : take(programme.Q, programme.q);
  if (has_split_) g_ = take(programme.B, programme.b);
  if (programme.maximise) {
    scale(-1, f_.matrix);
    scale(-1, f_.linear);
  }
  return hashes;
}

QuadraticPair ProgrammeObjective::take_pair() {
  f_.constant = constant_;
  if (has_split_) return {std::move(f_), std::move(g_)};
  std::vector<double> shifts =
      shifts_by_variable(f_, shift_ ? *shift_ : convexifying_shift(f_), f_.linear);
  return QuadraticPair::from_phi(std::move(f_), std::move(shifts));
}

}  // namespace dcsweep
