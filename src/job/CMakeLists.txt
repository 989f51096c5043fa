dcsweep_library(job
  best_known.cpp
  entry.cpp
  instance_set.cpp
  job.cpp
  memory.cpp
  outline.cpp
  pack.cpp
  paths.cpp
  slurm_settings.cpp
  task.cpp
  toml.cpp
  variants.cpp
)
target_link_libraries(dcsweep_job PUBLIC dcsweep_base dcsweep_families
                                  PRIVATE dcsweep_formats tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json)
