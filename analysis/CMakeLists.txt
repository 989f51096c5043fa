dcsweep_library(analysis
  comparison.cpp
  convergence.cpp
  dataset.cpp
  escape.cpp
  figure.cpp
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
target_link_libraries(dcsweep_analysis PUBLIC dcsweep_store dcsweep_base
                                       PRIVATE Boost::headers TBB::tbb)
