#include "problems/blas.hpp"

#include <dlfcn.h>

#include <Eigen/Core>

namespace dcsweep {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

auto map(MatrixView view) {
  return Eigen::Map<const RowMajor, 0, Eigen::OuterStride<>>(view.data, view.rows, view.columns,
                                                             Eigen::OuterStride<>(view.stride));
}

/// Which BLAS was linked is known only at run time. Its threads would fight the other ranks for
/// cores and make rounding depend on their number.
bool keep_blas_on_one_thread() {
  for (const char* name : {"openblas_set_num_threads", "MKL_Set_Num_Threads",
                           "flexiblas_set_num_threads", "bli_thread_set_num_threads"}) {
    if (void* set = dlsym(RTLD_DEFAULT, name)) reinterpret_cast<void (*)(long)>(set)(1);
  }
  // A threaded OpenBLAS starts its pool as it is loaded.
  if (void* end = dlsym(RTLD_DEFAULT, "blas_thread_shutdown_")) reinterpret_cast<int (*)()>(end)();
  return true;
}

[[maybe_unused]] const bool kSingleThreaded = keep_blas_on_one_thread();

}  // namespace

void multiply_transposed(MatrixView a, MatrixView b, double* out, bool add) {
  Eigen::Map<RowMajor> result(out, a.columns, b.columns);
  if (!add) result.setZero();
  result.noalias() += map(a).transpose() * map(b);
}

void gram_matrix(MatrixView a, double* out) {
  Eigen::Map<RowMajor> result(out, a.columns, a.columns);
  result.setZero();
  result.selfadjointView<Eigen::Lower>().rankUpdate(map(a).transpose());
  for (Eigen::Index i = 0; i < result.rows(); ++i) {
    for (Eigen::Index j = 0; j < i; ++j) result(j, i) = result(i, j);
  }
}

}  // namespace dcsweep
