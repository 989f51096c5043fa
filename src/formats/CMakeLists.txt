# What the regions read their files with. It is apart as the solver does not link HDF5.
dcsweep_library(records input_file.cpp number_lines.cpp records.cpp)
target_link_libraries(dcsweep_records PUBLIC dcsweep_base)

dcsweep_library(formats
  best_known_file.cpp
  boxqp_file.cpp
  convexity.cpp
  dimacs.cpp
  edge_list.cpp
  file_options.cpp
  graph_file.cpp
  hdf5.cpp
  hdf5_arrays.cpp
  hdf5_names.cpp
  hdf5_storage.cpp
  instance_file.cpp
  listed_graph.cpp
  lzf.cpp
  mat_arrays.cpp
  matrix.cpp
  matrix_file.cpp
  matrix_market.cpp
  named_arrays.cpp
  npy.cpp
  numpy_arrays.cpp
  open_arrays.cpp
  programme_arrays.cpp
  programme_file.cpp
  qap_file.cpp
  qap_reader.cpp
  qplib.cpp
  sheet.cpp
  sniff.cpp
  solution_file.cpp
  sparse_parts.cpp
  symmetric_matrix.cpp
  table.cpp
  text_formats.cpp
)
target_link_libraries(dcsweep_formats PUBLIC dcsweep_records hdf5::hdf5 PRIVATE Eigen3::Eigen)

# Without one of these, its format's reader says what to install.
foreach(library zlib libzip matio)
  if(TARGET dcsweep::${library})
    target_link_libraries(dcsweep_formats PRIVATE dcsweep::${library})
  endif()
endforeach()
if(TARGET dcsweep::zlib)
  target_link_libraries(dcsweep_records PRIVATE dcsweep::zlib)
endif()
