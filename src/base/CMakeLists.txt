dcsweep_library(base)
target_link_libraries(dcsweep_base PUBLIC fmt::fmt PRIVATE Iconv::Iconv PkgConfig::xxhash)
