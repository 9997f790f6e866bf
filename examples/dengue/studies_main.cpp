#include "studies.hpp"

// The studies without the command line, which takes minutes to compile.
int main(int argc, char** argv) { return dengue::rerun_studies(argc > 1 ? argv[1] : "studies"); }
