include(page/Assets.cmake)

dcsweep_library(analysis)
target_sources(dcsweep_analysis PRIVATE ${page_assets})
set_source_files_properties(${page_assets} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(dcsweep_analysis PUBLIC dcsweep_store dcsweep_job dcsweep_base
                                       PRIVATE dcsweep_formats Boost::headers TBB::tbb)
