# Installs the program, the public headers, the libraries and their CMake package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(archive_dir ${CMAKE_INSTALL_LIBDIR}/dcsweep)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/dcsweep)
set(data_dir ${CMAKE_INSTALL_DATADIR}/dcsweep)

# The program finds libraries from environment modules even when those are not loaded.
set_target_properties(dcsweep PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS dcsweep)
install(DIRECTORY include/dcsweep TYPE INCLUDE)
install(DIRECTORY examples jobs slurm DESTINATION ${data_dir} USE_SOURCE_PERMISSIONS
        PATTERN "*.h5*" EXCLUDE PATTERN "build" EXCLUDE PATTERN "__pycache__" EXCLUDE)
install(PROGRAMS scripts/fetch-qaplib DESTINATION ${data_dir}/scripts)
install(FILES scripts/qaplib.sums DESTINATION ${data_dir}/scripts)
install(FILES README.md CONTRIBUTING.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

# Puts `item` and all that it links to in front of the list `closure`, each before what it needs.
function(dcsweep_link_closure item closure)
  string(REGEX REPLACE "^\\$<LINK_ONLY:(.*)>$" "\\1" item "${item}")
  if(item IN_LIST ${closure} OR item MATCHES "^(::@|$)")
    return()
  endif()
  if(TARGET "${item}")
    get_property(needs TARGET ${item} PROPERTY INTERFACE_LINK_LIBRARIES)
    foreach(need IN LISTS needs)
      dcsweep_link_closure("${need}" ${closure})
    endforeach()
  endif()
  set(${closure} ${item} ${${closure}} PARENT_SCOPE)
endfunction()

# The public headers include no other library's, so a user's build has nothing to search for: it
# links the very files that the archives were compiled against. Exported targets would make it find
# every dependency again, MPI and HDF5 included, and perhaps find other versions.
function(dcsweep_link_line target line)
  set(items "")
  dcsweep_link_closure(${target} items)
  set(words "")
  foreach(item IN LISTS items)
    if(NOT TARGET "${item}")
      list(APPEND words "${item}")
      continue()
    endif()
    get_target_property(imported ${item} IMPORTED)
    get_target_property(type ${item} TYPE)
    if(NOT imported)
      list(APPEND words "\${_dcsweep_archives}/$<TARGET_FILE_NAME:${item}>")
    elseif(NOT type STREQUAL INTERFACE_LIBRARY)
      list(APPEND words "$<TARGET_FILE:${item}>")
    endif()
  endforeach()
  set(${line} "${words}" PARENT_SCOPE)
endfunction()

get_property(archives GLOBAL PROPERTY dcsweep_libraries)
install(TARGETS ${archives} ARCHIVE DESTINATION ${archive_dir})
dcsweep_link_line(dcsweep_driver solver_link_line)
dcsweep_link_line(dcsweep_program main_link_line)

configure_package_config_file(cmake/dcsweepConfig.cmake.in package/config.in
  INSTALL_DESTINATION ${package_dir} PATH_VARS archive_dir CMAKE_INSTALL_INCLUDEDIR)
file(GENERATE OUTPUT package/dcsweepConfig.cmake INPUT ${PROJECT_BINARY_DIR}/package/config.in)
write_basic_package_version_file(package/dcsweepConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/dcsweepConfig.cmake
              ${PROJECT_BINARY_DIR}/package/dcsweepConfigVersion.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "dcsweep maintainers" CACHE STRING "The Debian package's Maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "${PROJECT_DESCRIPTION}")
set(CPACK_PACKAGE_DESCRIPTION
    "Runs sweeps of DCA variants under MPI and Slurm, keeps the results in HDF5,\nand reports them.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libarpack2-dev, libhdf5-dev, libopenblas-pthread-dev, libopenmpi-dev, libxxhash-dev, python3-h5py")
string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS ", libmatio-dev, libzip-dev, zlib1g-dev, coinor-libclp-dev")
if(DCSWEEP_MPI)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
endif()
if(dcsweep_with_python)
  math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
  list(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.${Python_VERSION_MINOR})"
                                           "python3 (<< 3.${next_minor})" python3-numpy)
  list(JOIN CPACK_DEBIAN_PACKAGE_DEPENDS ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", python3-pandas, python3-scipy")
endif()
include(CPack)
