// The passes of a tabu search's move, vectorised as numeric/kernels.hpp is. Real is float or
// double.
#pragma once

#include <cstddef>

namespace dcsweep {

/// The pairs i < j are stored in bands of so many j, each band row by row. Other places hold
/// infinity.
constexpr std::size_t kBand = 16;

constexpr std::size_t place_of_pair(std::size_t i, std::size_t j) {
  const std::size_t band = j / kBand;
  return (band * (band + 1) / 2 * kBand + i) * kBand + j % kBand;
}

template <class Real>
struct PairPass {
  std::size_t n;
  /// For each of one or two terms, the vectors u and v, padded to whole bands.
  std::size_t terms;
  const Real* u[2];
  const Real* v[2];
  Real* changes;
  /// A pair is allowed once the move `now` is past this, or if its change is below `aspiration`.
  const Real* barred_until;
  Real now;
  Real aspiration;
};

/// Takes (u_i - u_j)(v_i - v_j) off each change, for each term. Gives the place of the least
/// allowed one, or -1 if there is none.
std::ptrdiff_t update_and_choose(const PairPass<float>& pass);
std::ptrdiff_t update_and_choose(const PairPass<double>& pass);

/// matrix += u v', for `rows` rows of `stride` entries in whole bands.
void add_rank_one(const float* u, const float* v, std::size_t rows, std::size_t stride,
                  float* matrix);
void add_rank_one(const double* u, const double* v, std::size_t rows, std::size_t stride,
                  double* matrix);

}  // namespace dcsweep
