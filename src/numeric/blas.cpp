#include "numeric/blas.hpp"

#include <dlfcn.h>

#include <Eigen/Core>
#include <mutex>
#include <utility>
#include <vector>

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

/// How a BLAS's number of threads is read and set.
struct ThreadSetting {
  int (*get)();
  void (*set)(long);
};

const std::vector<ThreadSetting>& thread_settings() {
  static const std::vector<ThreadSetting> settings = [] {
    std::vector<std::pair<const char*, const char*>> names{
        {"openblas_get_num_threads", "openblas_set_num_threads"},
        {"MKL_Get_Max_Threads", "MKL_Set_Num_Threads"},
        {"flexiblas_get_num_threads", "flexiblas_set_num_threads"},
        {"bli_thread_get_num_threads", "bli_thread_set_num_threads"}};
    // An OpenBLAS that uses OpenMP goes by a count that each calling thread has.
    if (auto* flavour = find<int()>("openblas_get_parallel");
        flavour != nullptr && flavour() == 2) {
      names.insert(names.begin(), {"omp_get_max_threads", "omp_set_num_threads"});
    }
    std::vector<ThreadSetting> found;
    for (const auto& [get, set] : names) {
      const ThreadSetting setting{find<int()>(get), find<void(long)>(set)};
      if (setting.get != nullptr && setting.set != nullptr) found.push_back(setting);
    }
    return found;
  }();
  return settings;
}

std::recursive_mutex& blas_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

}  // namespace

BlasTurn::BlasTurn() : lock_(blas_mutex()) {
  for (const ThreadSetting& setting : thread_settings()) {
    const int threads = setting.get();
    if (threads == 1) continue;
    changed_.emplace_back(setting.set, threads);
    setting.set(1);
  }
}

BlasTurn::~BlasTurn() {
  for (; !changed_.empty(); changed_.pop_back()) changed_.back().first(changed_.back().second);
}

void keep_blas_on_one_thread() {
  for (const ThreadSetting& setting : thread_settings()) setting.set(1);
  // A threaded OpenBLAS starts its pool as it is loaded.
  if (auto* end_pool = find<int()>("blas_thread_shutdown_")) end_pool();
}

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
  const BlasTurn turn;
  result.noalias() += map(a).transpose() * map(b);
}

void gram_matrix(MatrixView a, double* out) {
  if (!has_room_for_blas()) return multiply_transposed(a, a, out);
  Eigen::Map<RowMajor> result(out, a.columns, a.columns);
  result.setZero();
  const BlasTurn turn;
  result.selfadjointView<Eigen::Lower>().rankUpdate(map(a).transpose());
  for (Eigen::Index i = 0; i < result.rows(); ++i) {
    for (Eigen::Index j = 0; j < i; ++j) result(j, i) = result(i, j);
  }
}

}  // namespace dcsweep
