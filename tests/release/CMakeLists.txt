# A user's program, as written against the first release. It sees the public headers alone.
add_executable(release_program headers.cpp program.cpp)
target_compile_features(release_program PRIVATE cxx_std_20)
target_compile_options(release_program PRIVATE -O1 -ffp-contract=off)
target_include_directories(release_program PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(release_program PRIVATE dcsweep_program)
set_target_properties(release_program PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_test(NAME release_headers COMMAND release_program check-headers)
