#include "base/address_space.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <cstddef>
#include <stdexcept>

namespace dcsweep {
namespace {

bool address_space_is_limited() {
  rlimit limit{};
  return ::getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

}  // namespace

void spare_address_space() {
  if (address_space_is_limited()) ::mallopt(M_ARENA_MAX, 1);
}

bool has_room_for_blas() {
  static const bool limited = address_space_is_limited();
  if (!limited) return true;
  constexpr std::size_t kBytes = std::size_t{136} << 20;
  void* trial = ::mmap(nullptr, kBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED) return false;
  ::munmap(trial, kBytes);
  return true;
}

void require_room_for_blas() {
  if (has_room_for_blas()) return;
  throw std::runtime_error("out of memory: the BLAS needs 136 MiB more than ulimit -v leaves");
}

}  // namespace dcsweep
