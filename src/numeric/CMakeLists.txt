dcsweep_library(numeric)
target_link_libraries(dcsweep_numeric PRIVATE dcsweep_base Boost::headers Eigen3::Eigen hwy::hwy TBB::tbb
                                              dcsweep::arpack dcsweep::lapack ${CMAKE_DL_LIBS})
