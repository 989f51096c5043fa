dcsweep_library(numeric atom.cpp kernels.cpp parallel.cpp point.cpp)
target_link_libraries(dcsweep_numeric PRIVATE hwy::hwy TBB::tbb)
