#include "support/ring.hpp"

#include <odelith/cli.hpp>

int main(int argc, char** argv) {
    return odelith::cli::run(argc, argv,
                             {odelith::cli::scenario("one", support::ring(1, 400)),
                              odelith::cli::scenario("hundred", support::ring(100, 400))});
}
