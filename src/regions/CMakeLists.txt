dcsweep_library(regions)
target_link_libraries(dcsweep_regions PUBLIC dcsweep_numeric dcsweep_base
                                      PRIVATE dcsweep_records Eigen3::Eigen hwy::hwy fmt::fmt)

# Without these, the region that needs them says what to install.
if(TARGET dcsweep::clp AND TARGET dcsweep::coinutils)
  target_link_libraries(dcsweep_regions PRIVATE dcsweep::clp dcsweep::coinutils)
endif()
