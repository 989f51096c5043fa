include(page/Assets.cmake)

dcsweep_library(analysis)
target_sources(dcsweep_analysis PRIVATE ${page_assets})
target_link_libraries(dcsweep_analysis PUBLIC dcsweep_store dcsweep_job dcsweep_base
                                       PRIVATE dcsweep_formats Boost::headers TBB::tbb)
