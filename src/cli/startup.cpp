// What must happen before the libraries are initialised. Only a program can do that, so this file
// is no part of a library that a shared object might link.
#include <dlfcn.h>

#include <initializer_list>

namespace {

/// As it is loaded, OpenBLAS starts a thread with a buffer of 128 MiB for each core, and hangs or
/// dies if a login node's limits forbid that. It keeps a count that is already set. Its variable in
/// the environment would not do: the C library has yet to start, and would undo a setenv().
void forestall_blas_threads(int /*argc*/, char** /*argv*/, char** /*environment*/) {
  for (const char* name : {"blas_cpu_number", "blas_num_threads"}) {
    if (auto* count = static_cast<int*>(dlsym(RTLD_DEFAULT, name))) *count = 1;
  }
}

}  // namespace

extern "C" {
[[gnu::used,
  gnu::section(".preinit_array")]] void (*dcsweep_startup)(int, char**,
                                                           char**) = forestall_blas_threads;
}
