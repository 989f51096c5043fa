dcsweep_library(problems
  blas.cpp
  catalog.cpp
  cross_product.cpp
  families.cpp
  hard_objective.cpp
  multistart.cpp
  qap_balance.cpp
  qap_family.cpp
  qap_hessian.cpp
  qap_kernels.cpp
  qap_polish.cpp
  qap_rounding.cpp
  qap_terms.cpp
  quadratic_objective.cpp
  random.cpp
  sparse_rows.cpp
  task.cpp
  user_family.cpp
  vector_family.cpp
  vector_hessian.cpp
)
target_link_libraries(dcsweep_problems PUBLIC dcsweep_solver dcsweep_formats
                      PRIVATE Eigen3::Eigen Boost::headers fmt::fmt hwy::hwy ${CMAKE_DL_LIBS})
