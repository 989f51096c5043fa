# Adds the definitions for base/version.hpp to dcsweep_base.
list(JOIN dcsweep_library_versions "|" libraries)
set(version_source ${PROJECT_BINARY_DIR}/version.cpp)
add_custom_target(dcsweep_version
  COMMAND ${CMAKE_COMMAND} -DSOURCE_DIR=${PROJECT_SOURCE_DIR} -DOUTPUT=${version_source}
          -DVERSION=${PROJECT_VERSION} "-DLIBRARIES=${libraries}"
          "-DTOOLCHAIN=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}, $<CONFIG>"
          -P ${PROJECT_SOURCE_DIR}/cmake/WriteVersion.cmake
  BYPRODUCTS ${version_source}
  VERBATIM)
target_sources(dcsweep_base PRIVATE ${version_source})
set_source_files_properties(${version_source} TARGET_DIRECTORY dcsweep_base
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(dcsweep_base dcsweep_version)
