// Expect: stops.. const
#include <odelith/odelith.hpp>

namespace ode = odelith;

struct Model : ode::models::Sir {
    std::vector<double> stops() { return {7}; }
};

int main() { ode::solve(ode::Problem<Model>{}); }
