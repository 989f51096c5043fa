# Finds every dependency before it complains, so that one message names all that are missing.
include(CheckCXXSourceCompiles)

set(dcsweep_missing "")
set(dcsweep_library_versions "")

macro(dcsweep_require label found version debian_package)
  if(${found})
    string(STRIP "${label} ${${version}}" line)
    list(APPEND dcsweep_library_versions "${line}")
  else()
    string(APPEND dcsweep_missing "\n  ${label} (Debian: ${debian_package})")
  endif()
endmacro()

# A compiler with a C library of its own, as conda's, cannot use the system's headers.
if(NOT /usr/include IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
  set(CMAKE_SYSTEM_IGNORE_PREFIX_PATH / /usr)
  set(CMAKE_SYSTEM_IGNORE_PATH /usr/include)
endif()

find_package(Threads REQUIRED)

# Part of glibc, but a library of its own under conda.
find_package(Iconv REQUIRED)

find_package(Eigen3 QUIET NO_MODULE)
dcsweep_require(Eigen Eigen3_FOUND Eigen3_VERSION libeigen3-dev)

find_package(BLAS QUIET)
if(BLAS_FOUND AND BLAS_LIBRARIES)
  list(GET BLAS_LIBRARIES 0 blas_file)
  get_filename_component(blas_file "${blas_file}" REALPATH)
  get_filename_component(blas_file "${blas_file}" NAME)
endif()
dcsweep_require(BLAS BLAS_FOUND blas_file libopenblas-pthread-dev)
if(Eigen3_FOUND AND BLAS_FOUND)
  # For every user of Eigen, so that its templates have one definition in the program.
  target_compile_definitions(Eigen3::Eigen INTERFACE EIGEN_USE_BLAS)
  target_link_libraries(Eigen3::Eigen INTERFACE BLAS::BLAS)
endif()

find_package(LAPACK QUIET)
dcsweep_require(LAPACK LAPACK_FOUND LAPACK_VERSION libopenblas-pthread-dev)
if(LAPACK_FOUND)
  add_library(dcsweep::lapack INTERFACE IMPORTED)
  target_link_libraries(dcsweep::lapack INTERFACE LAPACK::LAPACK)
endif()

find_package(TBB 2021 QUIET CONFIG)
dcsweep_require(oneTBB TBB_FOUND TBB_VERSION libtbb-dev)

find_package(hwy QUIET CONFIG)
dcsweep_require(Highway hwy_FOUND hwy_VERSION libhwy-dev)

find_package(fmt QUIET CONFIG)
dcsweep_require(fmt fmt_FOUND fmt_VERSION libfmt-dev)

find_package(tomlplusplus QUIET CONFIG)
dcsweep_require(toml++ tomlplusplus_FOUND tomlplusplus_VERSION libtomlplusplus-dev)

find_package(CLI11 QUIET CONFIG)
dcsweep_require(CLI11 CLI11_FOUND CLI11_VERSION libcli11-dev)

find_package(nlohmann_json QUIET CONFIG)
dcsweep_require(nlohmann-json nlohmann_json_FOUND nlohmann_json_VERSION nlohmann-json3-dev)

if(POLICY CMP0167)
  cmake_policy(SET CMP0167 NEW)  # Boost describes itself to CMake.
endif()
find_package(Boost QUIET OPTIONAL_COMPONENTS unit_test_framework)
dcsweep_require(Boost Boost_FOUND Boost_VERSION libboost-dev)
if(DCSWEEP_TESTS AND NOT TARGET Boost::unit_test_framework)
  string(APPEND dcsweep_missing
         "\n  Boost.Test (Debian: libboost-test-dev), or set -DDCSWEEP_TESTS=OFF")
endif()

# conda-forge's coinutils.pc uses a variable that it does not define.
if(DEFINED ENV{CONDA_PREFIX})
  set(PKG_CONFIG_ARGN "--define-variable=PREFIX=$ENV{CONDA_PREFIX}" CACHE STRING "For pkg-config")
endif()
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(xxhash QUIET IMPORTED_TARGET libxxhash)
endif()
dcsweep_require(xxHash xxhash_FOUND xxhash_VERSION "libxxhash-dev and pkg-config")

# The headers' folder is arpack or arpack-ng, by version, so sources include <arpack.h>.
if(PKG_CONFIG_FOUND)
  pkg_check_modules(arpack QUIET arpack)
endif()
find_path(arpack_HEADERS arpack.h HINTS ${arpack_INCLUDEDIR} PATH_SUFFIXES arpack arpack-ng)
find_library(arpack_FILE arpack HINTS ${arpack_LIBDIR})
if(arpack_HEADERS AND arpack_FILE)
  add_library(dcsweep::arpack UNKNOWN IMPORTED)
  set_target_properties(dcsweep::arpack PROPERTIES IMPORTED_LOCATION ${arpack_FILE}
    INTERFACE_INCLUDE_DIRECTORIES ${arpack_HEADERS})
  set(has_arpack ON)
endif()
dcsweep_require(ARPACK-NG has_arpack arpack_VERSION libarpack2-dev)

find_package(HDF5 QUIET COMPONENTS C)
if(HDF5_IS_PARALLEL)
  string(APPEND HDF5_VERSION " (parallel)")
endif()
dcsweep_require(HDF5 HDF5_FOUND HDF5_VERSION libhdf5-dev)

# A parallel HDF5 includes mpi.h, although dcsweep only uses its serial interface.
if(DCSWEEP_MPI OR HDF5_IS_PARALLEL)
  set(MPI_DETERMINE_LIBRARY_VERSION ON)
  find_package(MPI QUIET COMPONENTS C)
  string(REGEX MATCH "^[^,\n]+" mpi_library "${MPI_C_LIBRARY_VERSION_STRING}")
  dcsweep_require(MPI MPI_FOUND mpi_library "libopenmpi-dev; or set -DDCSWEEP_MPI=OFF")
endif()
# conda's compiler searches its environment first, so an MPI there would hide the one that is chosen.
if(MPI_FOUND AND CMAKE_CXX_COMPILER MATCHES "^(.*)/bin/[^/]*-conda-linux-")
  set(environment ${CMAKE_MATCH_1})
  string(FIND "${MPI_C_COMPILER}" "${environment}/" position)
  if(EXISTS "${environment}/lib/libmpi.so" AND NOT position EQUAL 0)
    message(FATAL_ERROR "The conda environment's own MPI would hide that of ${MPI_C_COMPILER}. Remove "
                        "its package, openmpi, and build in a new folder; see docs/install.md.")
  endif()
endif()
if(NOT DCSWEEP_MPI)
  list(APPEND dcsweep_library_versions "built without MPI")
endif()

# Makes the target dcsweep::LABEL if the library is there, and if a program can include its header
# and link to it. Further arguments are the labels of libraries that it needs. Its pkg-config file
# gives only the version and a place to look: matio's would also add an HDF5 that need not be the
# one found above.
function(dcsweep_optional_library label header library debian_package)
  string(TOUPPER ${label} name)
  option(DCSWEEP_${name} "Use ${label} if it is found" ON)
  if(DCSWEEP_${name})
    if(PKG_CONFIG_FOUND)
      pkg_check_modules(${label} QUIET ${label})
    endif()
    find_path(${label}_HEADERS ${header} HINTS ${${label}_INCLUDEDIR} PATH_SUFFIXES coin coin-or)
    find_library(${label}_FILE ${library} HINTS ${${label}_LIBDIR})
    if(NOT ${label}_HEADERS OR NOT ${label}_FILE)
      message(NOTICE "Building without ${label} (Debian: ${debian_package}); see docs/install.md")
    else()
      set(CMAKE_REQUIRED_QUIET ON)
      foreach(part ${label} ${ARGN})
        if(${part}_HEADERS AND ${part}_FILE)
          list(APPEND CMAKE_REQUIRED_INCLUDES ${${part}_HEADERS})
          list(APPEND CMAKE_REQUIRED_LIBRARIES ${${part}_FILE})
        endif()
      endforeach()
      string(MD5 key "${CMAKE_REQUIRED_INCLUDES};${CMAKE_REQUIRED_LIBRARIES}")
      check_cxx_source_compiles("#include <${header}>\nint main() {}" ${label}_WORKS_${key})
      set(usable ${${label}_WORKS_${key}})
      if(NOT usable)
        unset(${label}_WORKS_${key} CACHE)
        message(NOTICE "Building without ${label}: this compiler cannot use "
                       "${${label}_HEADERS}/${header} with ${${label}_FILE}")
      endif()
    endif()
  endif()
  if(usable)
    add_library(dcsweep::${label} UNKNOWN IMPORTED)
    set_target_properties(dcsweep::${label} PROPERTIES IMPORTED_LOCATION ${${label}_FILE}
      INTERFACE_INCLUDE_DIRECTORIES ${${label}_HEADERS}
      INTERFACE_COMPILE_DEFINITIONS DCSWEEP_HAVE_${name})
    string(STRIP "${label} ${${label}_VERSION}" line)
  else()
    set(line "built without ${label}")
  endif()
  set(dcsweep_library_versions ${dcsweep_library_versions} "${line}" PARENT_SCOPE)
endfunction()

dcsweep_optional_library(zlib zlib.h z zlib1g-dev)
dcsweep_optional_library(libzip zip.h zip libzip-dev)
dcsweep_optional_library(matio matio.h matio libmatio-dev)
dcsweep_optional_library(coinutils CoinPackedMatrix.hpp CoinUtils coinor-libcoinutils-dev)
dcsweep_optional_library(clp ClpSimplex.hpp Clp coinor-libclp-dev coinutils)

unset(CMAKE_SYSTEM_IGNORE_PREFIX_PATH)
unset(CMAKE_SYSTEM_IGNORE_PATH)

if(dcsweep_missing)
  message(FATAL_ERROR "These dependencies were not found:${dcsweep_missing}\n"
                      "Install them, load their modules, or add their prefixes to "
                      "CMAKE_PREFIX_PATH. See docs/install.md.")
endif()

if(HDF5_IS_PARALLEL)
  target_link_libraries(hdf5::hdf5 INTERFACE MPI::MPI_C)
  target_compile_definitions(hdf5::hdf5 INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()

# HDF5's compiler wrapper repeats the flags that HDF5 itself was built with. With these a unit could
# not use the precompiled header.
get_property(definitions TARGET hdf5::hdf5 PROPERTY INTERFACE_COMPILE_DEFINITIONS)
list(FILTER definitions EXCLUDE REGEX "^(_FORTIFY_SOURCE|NDEBUG)")
set_property(TARGET hdf5::hdf5 PROPERTY INTERFACE_COMPILE_DEFINITIONS ${definitions})
