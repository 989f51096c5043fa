add_library(test_main OBJECT main.cpp)
target_link_libraries(test_main PUBLIC Boost::unit_test_framework)

# Each folder of C++ tests is one program, test_FOLDER, linked to the library that it mirrors.
get_property(parts GLOBAL PROPERTY dcsweep_libraries)
list(TRANSFORM parts REPLACE "^dcsweep_" "")
foreach(part IN LISTS parts)
  file(GLOB sources CONFIGURE_DEPENDS ${part}/*.cpp)
  if(sources)
    add_executable(test_${part} ${sources})
    dcsweep_compile_options(test_${part})
    target_compile_options(test_${part} PRIVATE -O1)
    target_compile_definitions(test_${part} PRIVATE DCSWEEP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    target_link_libraries(test_${part} PRIVATE test_main dcsweep_${part})
    add_test(NAME ${part} COMMAND test_${part})
  endif()
endforeach()

add_subdirectory(release)

# Shows what the readers make of a file, for the tests of formats in tests/e2e.
add_executable(dump_file tools/dump_file.cpp)
dcsweep_compile_options(dump_file)
target_compile_options(dump_file PRIVATE -O1)
target_link_libraries(dump_file PRIVATE dcsweep_formats)
set_target_properties(dump_file PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Gives clang-tidy the examples' flags. They are built by a test, against an installed copy.
add_library(example_flags OBJECT EXCLUDE_FROM_ALL ../examples/solve_once.cpp ../examples/own_parts.cpp
                                                  ../examples/sparse_regression.cpp)
dcsweep_compile_options(example_flags)
target_link_libraries(example_flags PRIVATE Eigen3::Eigen)
