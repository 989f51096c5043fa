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
  input_file.cpp
  instance_file.cpp
  listed_graph.cpp
  lzf.cpp
  mat_arrays.cpp
  matrix.cpp
  matrix_file.cpp
  matrix_market.cpp
  named_arrays.cpp
  npy.cpp
  number_lines.cpp
  numpy_arrays.cpp
  open_arrays.cpp
  programme_arrays.cpp
  programme_file.cpp
  qap_file.cpp
  qap_reader.cpp
  qplib.cpp
  records.cpp
  sheet.cpp
  sniff.cpp
  solution_file.cpp
  sparse_parts.cpp
  symmetric_matrix.cpp
  table.cpp
  text_formats.cpp
)
target_link_libraries(dcsweep_formats PUBLIC dcsweep_base hdf5::hdf5 PRIVATE Eigen3::Eigen)

# Without one of these, its format's reader says what to install.
foreach(library zlib libzip matio)
  if(TARGET dcsweep::${library})
    target_link_libraries(dcsweep_formats PRIVATE dcsweep::${library})
  endif()
endforeach()
