dcsweep_library(driver)
target_link_libraries(dcsweep_driver PUBLIC dcsweep_methods PRIVATE fmt::fmt)
