dcsweep_library(analysis
  data/comparison.cpp
  data/conditions.cpp
  plots/convergence.cpp
  data/copies.cpp
  data/dataset.cpp
  data/edits.cpp
  output/escape.cpp
  output/figure.cpp
  output/latex.cpp
  tables/listing.cpp
  tables/means.cpp
  output/page.cpp
  plots/profiles.cpp
  tables/quality.cpp
  report.cpp
  data/selection.cpp
  tables/speedup.cpp
  statistics.cpp
  output/table.cpp
)
target_link_libraries(dcsweep_analysis PUBLIC dcsweep_store dcsweep_job dcsweep_base
                                       PRIVATE Boost::headers TBB::tbb)
