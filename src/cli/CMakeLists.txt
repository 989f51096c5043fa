dcsweep_library(cli EXCEPT program.cpp startup.cpp)
target_link_libraries(dcsweep_cli PRIVATE dcsweep_analysis dcsweep_base dcsweep_formats dcsweep_job dcsweep_verify
                                          CLI11::CLI11)
# CLI11 takes as long as all the commands.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O1 SKIP_UNITY_BUILD_INCLUSION ON)

# `submit` ends its scripts with the second part of the one that people edit by hand.
set(batch_file ${PROJECT_SOURCE_DIR}/slurm/sweep.sbatch)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${batch_file})
file(READ ${batch_file} batch_text)
string(REGEX MATCH "# ---- .*" batch_rounds "${batch_text}")
file(CONFIGURE OUTPUT batch_rounds.inc CONTENT "R\"script(@batch_rounds@)script\"\n" @ONLY)
file(CONFIGURE OUTPUT python_paths.inc @ONLY CONTENT [[
constexpr bool kHasPython = std::string_view("@dcsweep_with_python@") == "ON";
constexpr const char* kInterpreter = R"path(@Python_EXECUTABLE@)path";
constexpr const char* kPythonVersion = "@Python_VERSION_MAJOR@.@Python_VERSION_MINOR@";
constexpr const char* kPackageFolder = "@dcsweep_python_dir@";
]])
target_include_directories(dcsweep_cli PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

# What a program links: nothing refers to startup.cpp, so the linker is told to take it.
dcsweep_library(program startup.cpp)
target_link_libraries(dcsweep_program INTERFACE dcsweep_cli -Wl,-u,dcsweep_startup ${CMAKE_DL_LIBS})

add_executable(dcsweep program.cpp)
dcsweep_compile_options(dcsweep)
target_link_libraries(dcsweep PRIVATE dcsweep_program)
set_target_properties(dcsweep PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
