function(dcsweep_compile_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  # Fused multiply-adds appear only where the source asks for them, so that a seed gives the same
  # instance with any compiler.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off
                                           $<$<BOOL:${DCSWEEP_WERROR}>:-Werror>)
  # GCC 12 sees overlapping copies in correct uses of std::string (its bug 105329).
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/include
                                               ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR})
  set_property(GLOBAL APPEND PROPERTY dcsweep_targets ${target})
endfunction()

# dcsweep_library(NAME [SOURCES... | EXCEPT SOURCES...]) makes the target dcsweep_NAME, one for each
# folder. Without SOURCES it takes all that are in the folder and below.
function(dcsweep_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" EXCEPT)
  set(sources ${arg_UNPARSED_ARGUMENTS})
  if(NOT sources)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
    list(REMOVE_ITEM sources "" ${arg_EXCEPT})
  endif()
  add_library(dcsweep_${name} STATIC ${sources})
  dcsweep_compile_options(dcsweep_${name})
  set_property(GLOBAL APPEND PROPERTY dcsweep_libraries dcsweep_${name})
endfunction()
