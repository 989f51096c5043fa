dcsweep_library(job
  best_known.cpp
  copies.cpp
  entry.cpp
  grid.cpp
  instance_grid.cpp
  instance_set.cpp
  job.cpp
  limit_keys.cpp
  memory.cpp
  outline.cpp
  pack.cpp
  paths.cpp
  plugins.cpp
  slurm_settings.cpp
  sources.cpp
  task.cpp
  toml.cpp
  variants.cpp
)
target_link_libraries(dcsweep_job PUBLIC dcsweep_base dcsweep_families
                                  PRIVATE dcsweep_formats tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json)
