// The whole dcsweep program, for a program that adds its own parts first.
#pragma once

namespace dcsweep {

/// Runs the command line and returns the exit status: 0 all done, 1 a failed task or another
/// run-time error, 2 bad usage or input, 75 stopped early and resumable. Throws nothing.
int main(int argc, char** argv);

}  // namespace dcsweep
