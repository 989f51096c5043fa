dcsweep_library(regions assignment.cpp assignment_kernels.cpp birkhoff.cpp birkhoff_face.cpp box.cpp budget_face.cpp budget_region.cpp euclidean_ball.cpp k_sparse.cpp oracle_region.cpp region.cpp
                        registry.cpp shortlists.cpp simplex.cpp)
target_link_libraries(dcsweep_regions PUBLIC dcsweep_numeric dcsweep_base PRIVATE hwy::hwy fmt::fmt)
