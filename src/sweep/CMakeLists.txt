dcsweep_library(sweep EXCEPT mpi_transport.cpp no_mpi_transport.cpp)
target_link_libraries(dcsweep_sweep PUBLIC dcsweep_store dcsweep_job dcsweep_families
                      PRIVATE fmt::fmt nlohmann_json::nlohmann_json)

if(DCSWEEP_MPI)
  target_sources(dcsweep_sweep PRIVATE mpi_transport.cpp)
  target_compile_definitions(dcsweep_sweep PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(dcsweep_sweep PRIVATE MPI::MPI_C)
else()
  target_sources(dcsweep_sweep PRIVATE no_mpi_transport.cpp)
endif()
