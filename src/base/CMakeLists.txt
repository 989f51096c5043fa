dcsweep_library(base words.cpp)
