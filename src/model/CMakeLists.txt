dcsweep_library(model)
target_link_libraries(dcsweep_model PUBLIC dcsweep_regions PRIVATE fmt::fmt)
