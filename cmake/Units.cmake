# The default build compiles several files as one unit, because most of a file's time goes into the
# headers and templates that it shares with its neighbours. So the private names in a target's files
# must differ. -DCMAKE_UNITY_BUILD=OFF compiles file by file instead, for development.
if(DEFINED CMAKE_UNITY_BUILD AND NOT CMAKE_UNITY_BUILD)
  set(dcsweep_in_units OFF)
else()
  set(dcsweep_in_units ON)
endif()
set(CMAKE_UNITY_BUILD OFF)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)
set(DCSWEEP_UNIT_BYTES 110000 CACHE STRING "How much source text is compiled as one unit, at most")

# How hard a release build optimises a file depends on its path.
#   numerical  fully: the solver's steps
#   rare       lightly: what runs once for a command, a figure or a table
#   ordinary   all else, such as dispatch, the store, readers and what a report does for each row
set(dcsweep_numerical_paths "^src/(numeric|regions|model|terms|methods|driver|families)/")
string(JOIN "|" dcsweep_rare_paths "^(src/cli|python|tests)/" "^analysis/(page|report)/"
  "^analysis/output/(fonts|formulas|gnuplot|latex|styles)"
  "^analysis/(data/(caveats|labels|outside)|plots/against)")
set(dcsweep_numerical_options "")
set(dcsweep_ordinary_options -O2)
set(dcsweep_rare_options -O1)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # Inlining std::string and the containers everywhere takes much time, for little gain.
  list(APPEND dcsweep_numerical_options --param=max-inline-insns-single=70)
  list(APPEND dcsweep_ordinary_options -fno-inline-functions --param=max-inline-insns-single=30)
  list(APPEND dcsweep_rare_options --param=max-inline-insns-single=10)
  # -O2 implies these, and a unit must agree on them with the precompiled header.
  if(CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13 AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    list(APPEND dcsweep_rare_options -munroll-only-small-loops -mvzeroupper)
  endif()
endif()

function(dcsweep_kind_of_source path result)
  file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${path})
  if(path MATCHES "${dcsweep_numerical_paths}|^bench/")
    set(${result} numerical PARENT_SCOPE)
  elseif(path MATCHES "${dcsweep_rare_paths}")
    set(${result} rare PARENT_SCOPE)
  else()
    set(${result} ordinary PARENT_SCOPE)
  endif()
endfunction()

function(dcsweep_optimise_source target path kind)
  set_property(SOURCE ${path} TARGET_DIRECTORY ${target} APPEND PROPERTY COMPILE_OPTIONS
               "$<$<CONFIG:Release>:${dcsweep_${kind}_options}>")
endfunction()

# Replaces the files, which are of one kind, by as few units of about equal size as the limit allows.
function(dcsweep_add_units target kind files)
  set(total 1)
  foreach(file IN LISTS files)
    file(SIZE ${file} bytes)
    math(EXPR total "${total} + ${bytes}")
  endforeach()
  math(EXPR count "${total} / ${DCSWEEP_UNIT_BYTES} + 1")

  set(before 0)
  set(units "")
  foreach(file IN LISTS files)
    file(SIZE ${file} bytes)
    math(EXPR unit "(${before} + ${bytes} / 2) * ${count} / ${total}")
    math(EXPR before "${before} + ${bytes}")
    # With relative paths, ccache can share a unit between checkouts.
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${file})
    string(APPEND text_${unit} "#include \"${name}\"\n")
    list(APPEND units ${unit})
  endforeach()
  list(REMOVE_DUPLICATES units)

  foreach(unit IN LISTS units)
    set(path ${PROJECT_BINARY_DIR}/units/${target}_${kind}_${unit}.cpp)
    set(text "${text_${unit}}")
    file(CONFIGURE OUTPUT ${path} CONTENT "@text@" @ONLY)
    target_sources(${target} PRIVATE ${path})
    dcsweep_optimise_source(${target} ${path} ${kind})
  endforeach()
  set_source_files_properties(${files} TARGET_DIRECTORY ${target} PROPERTIES HEADER_FILE_ONLY ON)
endfunction()

function(dcsweep_arrange_sources target)
  get_target_property(folder ${target} SOURCE_DIR)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(path ${source} ABSOLUTE BASE_DIR ${folder})
    get_source_file_property(alone ${path} TARGET_DIRECTORY ${target} SKIP_UNITY_BUILD_INCLUSION)
    dcsweep_kind_of_source(${path} kind)
    # Highway compiles such a file once for each instruction set, which works for one file a unit.
    if(path MATCHES "kernels\\.cpp$")
      set_property(SOURCE ${path} TARGET_DIRECTORY ${target} PROPERTY SKIP_PRECOMPILE_HEADERS ON)
    elseif(alone)
      dcsweep_optimise_source(${target} ${path} ${kind})
    else()
      list(APPEND ${kind}_files ${path})
    endif()
  endforeach()
  foreach(kind numerical ordinary rare)
    if(${kind}_files)
      dcsweep_add_units(${target} ${kind} "${${kind}_files}")
    endif()
  endforeach()
endfunction()

# Call this last, when every target has its sources.
function(dcsweep_compile_in_units)
  file(CONFIGURE OUTPUT units/precompiled.cpp CONTENT "")
  add_library(dcsweep_precompiled OBJECT ${PROJECT_BINARY_DIR}/units/precompiled.cpp)
  dcsweep_compile_options(dcsweep_precompiled)
  target_precompile_headers(dcsweep_precompiled PRIVATE <cmake/precompiled.hpp>)

  get_property(targets GLOBAL PROPERTY dcsweep_targets)
  foreach(target IN LISTS targets)
    get_target_property(left_out ${target} EXCLUDE_FROM_ALL)
    if(left_out)
      continue()
    endif()
    # A precompiled header serves only units that agree with it on these.
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
    target_compile_options(${target} PRIVATE -fPIC -pthread)
    target_link_libraries(${target} PRIVATE fmt::fmt)
    # Format strings are checked in the build file by file, and by scripts/check-includes.
    if(fmt_VERSION VERSION_LESS 11)
      target_compile_definitions(${target} PRIVATE FMT_CONSTEVAL=)
    elseif(fmt_VERSION VERSION_GREATER_EQUAL 12)
      target_compile_definitions(${target} PRIVATE FMT_USE_CONSTEVAL=0)
    endif()
    # To GCC the files of a unit are headers, in which private types draw a warning. And by default
    # it stops to collect garbage from 128 MiB on.
    target_compile_options(${target} PRIVATE
      "$<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage;--param=ggc-min-heapsize=786432>")
    # GCC 12's false alarms about std::string take these forms too, depending on what it inlines.
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
      target_compile_options(${target} PRIVATE -Wno-array-bounds -Wno-stringop-overflow
                                               -Wno-stringop-overread)
    endif()
    if(NOT target STREQUAL dcsweep_precompiled)
      target_precompile_headers(${target} REUSE_FROM dcsweep_precompiled)
      dcsweep_arrange_sources(${target})
    endif()
  endforeach()
endfunction()
