// Expect: a compartment of a flow is a copy
#include "support/jump_models.hpp"

#include <odelith/solve.hpp>

struct Copying : support::Outbreak {
    template <class T>
    static constexpr void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p,
                                auto& flow) {
        const auto [s, i, r] = x;
        flow("recovery", i, r, p.gamma * i);
    }
};

int main() { odelith::solve(odelith::Problem<Copying>{}, odelith::Taylor<4>{}); }
