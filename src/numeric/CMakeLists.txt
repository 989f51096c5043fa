dcsweep_library(numeric)
target_link_libraries(dcsweep_numeric PRIVATE dcsweep_base Boost::headers Eigen3::Eigen hwy::hwy TBB::tbb
                                              ${CMAKE_DL_LIBS})
