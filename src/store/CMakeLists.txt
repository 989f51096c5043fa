dcsweep_library(store
  dataset.cpp
  disk.cpp
  fold.cpp
  journal.cpp
  json.cpp
  lock.cpp
  merge.cpp
  named_columns.cpp
  named_table.cpp
  recorder.cpp
  run.cpp
  store.cpp
  store_file.cpp
  unfinished.cpp
)
target_link_libraries(dcsweep_store
  PUBLIC dcsweep_base Threads::Threads
  PRIVATE dcsweep_formats dcsweep_driver fmt::fmt nlohmann_json::nlohmann_json)
