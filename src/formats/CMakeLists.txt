dcsweep_library(formats hdf5.cpp)
target_link_libraries(dcsweep_formats PUBLIC dcsweep_base hdf5::hdf5 PRIVATE Eigen3::Eigen)
