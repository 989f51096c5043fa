dcsweep_library(families)
target_link_libraries(dcsweep_families PUBLIC dcsweep_driver dcsweep_formats PRIVATE fmt::fmt hwy::hwy)
