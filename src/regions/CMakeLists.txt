dcsweep_library(regions)
target_link_libraries(dcsweep_regions PUBLIC dcsweep_numeric dcsweep_base PRIVATE hwy::hwy fmt::fmt)
