# Users' programs, each as written against one release. They see the public headers alone.
function(dcsweep_release_program name)
  add_executable(${name} ${ARGN})
  target_compile_features(${name} PRIVATE cxx_std_20)
  target_compile_options(${name} PRIVATE -O1 -ffp-contract=off)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${name} PRIVATE dcsweep_program)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_test(NAME ${name} COMMAND ${name} check-headers)
endfunction()

dcsweep_release_program(release_program headers.cpp program.cpp)
dcsweep_release_program(second_release_program second/program.cpp)
