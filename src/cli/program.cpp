#include "dcsweep/main.hpp"

int main(int argc, char** argv) { return dcsweep::main(argc, argv); }
