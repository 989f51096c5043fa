add_executable(simulate simulate.cpp)
dcsweep_compile_options(simulate)
target_link_libraries(simulate PRIVATE dcsweep_sweep fmt::fmt)
