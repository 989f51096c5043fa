dcsweep_library(base hash.cpp numbers.cpp process.cpp text.cpp unicode.cpp words.cpp)
target_link_libraries(dcsweep_base PUBLIC fmt::fmt PRIVATE PkgConfig::xxhash)
