#include "scenarios.hpp"

// The command line without the studies, which would double the time to build it.
int main(int argc, char** argv) { return dengue::run_commands(argc, argv); }
