dcsweep_library(formats
  best_known_file.cpp
  convexity.cpp
  file_options.cpp
  hdf5.cpp
  hdf5_names.cpp
  hdf5_storage.cpp
  instance_file.cpp
  lzf.cpp
  matrix.cpp
  number_lines.cpp
  qap_file.cpp
  sheet.cpp
  solution_file.cpp
)
target_link_libraries(dcsweep_formats PUBLIC dcsweep_base hdf5::hdf5 PRIVATE Eigen3::Eigen)
