add_executable(simulate simulate.cpp)
dcsweep_compile_options(simulate)
target_link_libraries(simulate PRIVATE dcsweep_sweep fmt::fmt)

add_executable(probe probe.cpp)
dcsweep_compile_options(probe)
target_link_libraries(probe PRIVATE dcsweep_families fmt::fmt)
