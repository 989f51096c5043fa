// Takes the place of mpi_transport.cpp in a build without MPI.
#include <stdexcept>

#include "sweep/transport.hpp"

namespace dcsweep {

bool has_mpi() { return false; }

std::unique_ptr<Hub> join_mpi(int /*ranks*/, int /*master*/) {
  throw std::logic_error("this dcsweep was built without MPI");
}

}  // namespace dcsweep
