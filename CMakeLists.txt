cmake_minimum_required(VERSION 3.20)
project(dcsweep VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Parallel experiment runner for DC optimisation")

option(DCSWEEP_MPI "Build the sweep's MPI transport" ON)
option(DCSWEEP_TESTS "Build the tests" ON)
option(DCSWEEP_WERROR "Treat warnings as errors" OFF)
option(DCSWEEP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Dependencies.cmake)
include(cmake/Python.cmake)
include(cmake/Targets.cmake)
include(cmake/Units.cmake)

if(DCSWEEP_SANITIZE)
  # UBSan's three checks at every use of a pointer add a third to the compile time. ASan reports a
  # null pointer too, and the fuzzers make all three on the parsers.
  add_compile_options(-fsanitize=address,undefined -fno-sanitize=null,alignment,vptr
                      -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

foreach(part base formats numeric regions model terms methods driver families job store sweep verify)
  add_subdirectory(src/${part})
endforeach()
add_subdirectory(analysis)
add_subdirectory(src/cli)
if(dcsweep_with_python)
  add_subdirectory(python)
endif()
include(cmake/Version.cmake)
include(cmake/Install.cmake)

if(DCSWEEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
  if(NOT DCSWEEP_SANITIZE)
    add_subdirectory(bench)
  endif()
endif()

if(dcsweep_in_units)
  dcsweep_compile_in_units()
endif()
