dcsweep_library(cli
  command.cpp
  commands.cpp
  generate.cpp
  list.cpp
  main.cpp
  report.cpp
  run.cpp
  solve.cpp
  status.cpp
)
target_link_libraries(dcsweep_cli PRIVATE dcsweep_analysis dcsweep_base dcsweep_formats dcsweep_job dcsweep_sweep
                                          CLI11::CLI11)
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O1)

add_executable(dcsweep program.cpp)
dcsweep_compile_options(dcsweep)
target_link_libraries(dcsweep PRIVATE dcsweep_cli)
set_target_properties(dcsweep PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
