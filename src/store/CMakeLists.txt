dcsweep_library(store)
target_link_libraries(dcsweep_store
  PUBLIC dcsweep_base Threads::Threads
  PRIVATE dcsweep_formats dcsweep_job fmt::fmt nlohmann_json::nlohmann_json)
