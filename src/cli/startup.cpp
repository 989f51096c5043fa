// What must happen before the libraries are initialised. Only a program can do that, so this file
// is no part of a library that a shared object might link.
#include <dlfcn.h>

#include <csignal>
#include <initializer_list>

namespace {

/// As it is loaded, OpenBLAS starts a thread with a buffer of 128 MiB for each core, and hangs or
/// dies if a login node's limits forbid that. It keeps a count that is already set. Its variable in
/// the environment would not do: the C library has yet to start, and would undo a setenv().
/// Newer versions take one buffer even for a single thread, unless their pool seems to be running.
void forestall_blas_threads() {
  for (const char* name : {"blas_cpu_number", "blas_num_threads", "blas_server_avail"}) {
    if (auto* count = static_cast<int*>(dlsym(RTLD_DEFAULT, name))) *count = 1;
  }
}

/// An MPI that is linked to UCX takes over SIGHUP as it is loaded, which would undo nohup.
struct sigaction inherited_hangup;

void before_libraries(int /*argc*/, char** /*argv*/, char** /*environment*/) {
  forestall_blas_threads();
  ::sigaction(SIGHUP, nullptr, &inherited_hangup);
}

[[gnu::constructor(101)]] void after_libraries() {
  ::sigaction(SIGHUP, &inherited_hangup, nullptr);
}

}  // namespace

extern "C" {
[[gnu::used, gnu::section(".preinit_array")]] void (*dcsweep_startup)(int, char**,
                                                                      char**) = before_libraries;
}
