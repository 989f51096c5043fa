# What the regions read their files with. It is apart as the solver does not link HDF5.
file(GLOB text_sources CONFIGURE_DEPENDS text/*.cpp constraints/*.cpp file_options.cpp)
dcsweep_library(records ${text_sources})
target_link_libraries(dcsweep_records PUBLIC dcsweep_base)

file(GLOB_RECURSE other_sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM other_sources ${text_sources})
dcsweep_library(formats ${other_sources})
target_link_libraries(dcsweep_formats PUBLIC dcsweep_records hdf5::hdf5 PRIVATE dcsweep_numeric Eigen3::Eigen)

# Without one of these, its format's reader says what to install.
foreach(library zlib libzip matio)
  if(TARGET dcsweep::${library})
    target_link_libraries(dcsweep_formats PRIVATE dcsweep::${library})
  endif()
endforeach()
if(TARGET dcsweep::zlib)
  target_link_libraries(dcsweep_records PRIVATE dcsweep::zlib)
endif()
