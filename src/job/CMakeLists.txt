dcsweep_library(job)
target_link_libraries(dcsweep_job PUBLIC dcsweep_base dcsweep_families
                                  PRIVATE dcsweep_formats tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json)
