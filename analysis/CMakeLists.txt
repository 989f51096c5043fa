dcsweep_library(analysis
  comparison.cpp
  dataset.cpp
  escape.cpp
  means.cpp
  report.cpp
  statistics.cpp
  table.cpp
)
target_link_libraries(dcsweep_analysis PUBLIC dcsweep_store dcsweep_base)
