dcsweep_library(analysis
  comparison.cpp
  conditions.cpp
  convergence.cpp
  copies.cpp
  dataset.cpp
  edits.cpp
  escape.cpp
  figure.cpp
  latex.cpp
  listing.cpp
  means.cpp
  page.cpp
  profiles.cpp
  quality.cpp
  report.cpp
  selection.cpp
  speedup.cpp
  statistics.cpp
  table.cpp
)
target_link_libraries(dcsweep_analysis PUBLIC dcsweep_store dcsweep_job dcsweep_base
                                       PRIVATE Boost::headers TBB::tbb)
