dcsweep_library(methods)
target_link_libraries(dcsweep_methods PUBLIC dcsweep_terms PRIVATE fmt::fmt)
