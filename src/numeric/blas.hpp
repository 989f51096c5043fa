// Matrix products by the system's BLAS, on the calling thread alone. Callers take turns: a serial
// OpenBLAS hands two callers the same buffer, and gives wrong products.
#pragma once

#include <cstddef>
#include <mutex>
#include <utility>
#include <vector>

namespace dcsweep {

/// For the whole process, for good. Threads of the BLAS would fight the other ranks for cores, and
/// make rounding depend on their number.
void keep_blas_on_one_thread();

/// The BLAS for one caller and on one thread, for as long as this lives. Every call of a library
/// that may use the BLAS needs one, and has_room_for_blas(). The program around the solver may
/// share the BLAS, as NumPy does, and gets its own setting back.
class BlasTurn {
 public:
  BlasTurn();
  BlasTurn(const BlasTurn&) = delete;
  BlasTurn& operator=(const BlasTurn&) = delete;
  ~BlasTurn();

 private:
  std::scoped_lock<std::recursive_mutex> lock_;
  /// Each setter that was called, with the number of threads that it replaced.
  std::vector<std::pair<void (*)(long), int>> changed_;
};

/// Part of a matrix that is stored row by row.
struct MatrixView {
  const double* data;
  std::size_t rows;
  std::size_t columns;
  std::size_t stride;
};

/// out = a' b, or out += a' b, where a row of `out` is as long as one of b.
void multiply_transposed(MatrixView a, MatrixView b, double* out, bool add = false);

/// out = a' a, exactly symmetric.
void gram_matrix(MatrixView a, double* out);

}  // namespace dcsweep
