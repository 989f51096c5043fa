dcsweep_library(
  solver
  active_set.cpp boost.cpp dca.cpp line_search.cpp objective.cpp plain_objective.cpp solve.cpp
  stepper.cpp variant.cpp watch.cpp subsolvers/bpcg.cpp subsolvers/fw.cpp subsolvers/registry.cpp)
target_link_libraries(dcsweep_solver PUBLIC dcsweep_regions PRIVATE fmt::fmt)
