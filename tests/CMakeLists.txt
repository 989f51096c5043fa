add_library(test_main OBJECT main.cpp)
target_link_libraries(test_main PUBLIC Boost::unit_test_framework)

# Each folder of C++ tests is one program, test_FOLDER, linked to the library that it mirrors.
foreach(part base formats regions solver problems job store sweep analysis)
  file(GLOB sources CONFIGURE_DEPENDS ${part}/*.cpp)
  if(sources)
    add_executable(test_${part} ${sources})
    dcsweep_compile_options(test_${part})
    target_compile_options(test_${part} PRIVATE -O1)
    target_link_libraries(test_${part} PRIVATE test_main dcsweep_${part})
    add_test(NAME ${part} COMMAND test_${part})
  endif()
endforeach()
