# Leaves the package in build/python.
set(package ${PROJECT_BINARY_DIR}/python/dcsweep)

file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
Python_add_library(dcsweep_python MODULE WITH_SOABI ${sources})
dcsweep_compile_options(dcsweep_python)
set_target_properties(dcsweep_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden
  INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_options(dcsweep_python PRIVATE -O1 $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
target_compile_definitions(dcsweep_python PRIVATE DCSWEEP_VERSION="${PROJECT_VERSION}")
target_link_libraries(dcsweep_python PRIVATE dcsweep_cli dcsweep_job dcsweep_store pybind11::headers)
target_link_options(dcsweep_python PRIVATE LINKER:--exclude-libs,ALL)

file(GLOB files CONFIGURE_DEPENDS dcsweep/*.py dcsweep/*.pyi dcsweep/py.typed)
add_custom_target(dcsweep_python_files
  COMMAND ${CMAKE_COMMAND} -E make_directory ${package}
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${files} ${package} VERBATIM)
add_dependencies(dcsweep_python dcsweep_python_files)
# The program hands a job with plug-ins to the package.
add_dependencies(dcsweep dcsweep_python)

install(TARGETS dcsweep_python DESTINATION ${dcsweep_python_dir}/dcsweep COMPONENT python)
install(FILES ${files} DESTINATION ${dcsweep_python_dir}/dcsweep COMPONENT python)

# Only Debian's interpreter looks there. Any other, such as conda's, is pointed to it.
if(NOT Python_SITELIB MATCHES "dist-packages$")
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/dcsweep.pth "../../../${dcsweep_python_dir}\n")
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/dcsweep.pth
          DESTINATION lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/site-packages)
endif()
