dcsweep_library(terms)
target_link_libraries(dcsweep_terms PUBLIC dcsweep_model PRIVATE fmt::fmt)
