#include "numeric/blas.hpp"

#include <dlfcn.h>

#include <Eigen/Core>

#include "base/address_space.hpp"

namespace dcsweep {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

auto map(MatrixView view) {
  return Eigen::Map<const RowMajor, 0, Eigen::OuterStride<>>(view.data, view.rows, view.columns,
                                                             Eigen::OuterStride<>(view.stride));
}

/// Which BLAS was linked is known only at run time, so its settings are looked up by name.
template <class Function>
Function* find(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

/// Threads of the BLAS would fight the other ranks for cores, and make rounding depend on their
/// number. True for an OpenBLAS that uses OpenMP.
bool keep_blas_on_one_thread() {
  for (const char* name : {"openblas_set_num_threads", "MKL_Set_Num_Threads",
                           "flexiblas_set_num_threads", "bli_thread_set_num_threads"}) {
    if (auto* set = find<void(long)>(name)) set(1);
  }
  // A threaded OpenBLAS starts its pool as it is loaded.
  if (auto* end_pool = find<int()>("blas_thread_shutdown_")) end_pool();
  auto* flavour = find<int()>("openblas_get_parallel");
  return flavour != nullptr && flavour() == 2;
}

const bool kUsesOpenMp = keep_blas_on_one_thread();

/// OpenMP keeps its thread count for each caller.
void enter_blas() {
  static auto* const set_openmp_threads = find<void(int)>("omp_set_num_threads");
  if (kUsesOpenMp && set_openmp_threads != nullptr) set_openmp_threads(1);
}

}  // namespace

void multiply_transposed(MatrixView a, MatrixView b, double* out, bool add) {
  Eigen::Map<RowMajor> result(out, a.columns, b.columns);
  if (!add) result.setZero();
  if (!has_room_for_blas()) {
    for (Eigen::Index i = 0; i < result.rows(); ++i) {
      for (Eigen::Index k = 0; k < map(a).rows(); ++k)
        result.row(i) += map(a)(k, i) * map(b).row(k);
    }
    return;
  }
  enter_blas();
  result.noalias() += map(a).transpose() * map(b);
}

void gram_matrix(MatrixView a, double* out) {
  if (!has_room_for_blas()) return multiply_transposed(a, a, out);
  Eigen::Map<RowMajor> result(out, a.columns, a.columns);
  result.setZero();
  enter_blas();
  result.selfadjointView<Eigen::Lower>().rankUpdate(map(a).transpose());
  for (Eigen::Index i = 0; i < result.rows(); ++i) {
    for (Eigen::Index j = 0; j < i; ++j) result(j, i) = result(i, j);
  }
}

}  // namespace dcsweep
