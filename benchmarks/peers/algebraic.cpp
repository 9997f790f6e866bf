// Algebraic systems of index 1, against IDA with its dense solver.
#include "ida.hpp"
#include "stiff_race.hpp"

#include <support/algebraic_models.hpp>
#include <support/stiff_models.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

namespace {

struct RobertsonPeer {
    static constexpr std::array<double, 3> start{1, 0, 0};
    [[maybe_unused]] static constexpr double end = support::algebraic_robertson.span.end;

    static bool rhs(const double* y, double* f) {
        f[0] = (1e4 * y[1] * y[2]) - (0.04 * y[0]);
        f[1] = -f[0] - (3e7 * y[1] * y[1]);
        f[2] = y[0] + y[1] + y[2] - 1;
        return true;
    }

    static void first_slope(double* slope) { rhs(start.data(), slope); }

    template <class Set>
    static void jacobian(const double* y, Set set) {
        set(0, 0, -0.04), set(0, 1, 1e4 * y[2]), set(0, 2, 1e4 * y[1]);
        set(1, 0, 0.04), set(1, 1, (-1e4 * y[2]) - (6e7 * y[1])), set(1, 2, -1e4 * y[1]);
        set(2, 0, 1), set(2, 1, 1), set(2, 2, 1);
    }
};

struct AkzoNobelPeer {
    static constexpr auto start = support::akzo_nobel.initial.y;
    [[maybe_unused]] static constexpr double end = support::akzo_nobel.span.end;

    static bool rhs(const double* y, double* f) {
        support::AkzoNobel::State<double> x{};
        std::copy_n(y, start.size(), x.y.begin());
        std::ranges::copy(support::AkzoNobel::rhs(0.0, x, {}).y, f);
        return y[1] >= 0;
    }

    static void first_slope(double* slope) {
        rhs(start.data(), slope);
        slope[5] = 115.83 * ((slope[0] * start[3]) + (start[0] * slope[3]));
    }

    /// Each `r` adds the derivative of one reaction by the compartment `j`.
    template <class Set>
    static void jacobian(const double* y, Set set) {
        const auto r1 = [&](int j, double d) {
            set(0, j, -2 * d), set(1, j, -d / 2), set(2, j, d);
        };
        const auto r2 = [&](int j, double d) {
            set(0, j, d), set(2, j, -d), set(3, j, -d), set(4, j, d);
        };
        const auto r3 = [&](int j, double d) { r2(j, -d); };
        const auto r4 = [&](int j, double d) { set(0, j, -d), set(1, j, -d), set(3, j, -2 * d); };
        const auto r5 = [&](int j, double d) { set(1, j, -d / 2), set(4, j, d); };
        const double root = std::sqrt(y[1]);
        const double cube = y[0] * y[0] * y[0];
        r1(0, 4 * 18.7 * cube * root), r1(1, 18.7 * cube * y[0] / (2 * root));
        r2(2, 0.58 * y[3]), r2(3, 0.58 * y[2]);
        r3(0, 0.58 / 34.4 * y[4]), r3(4, 0.58 / 34.4 * y[0]);
        r4(0, 0.09 * y[3] * y[3]), r4(3, 0.18 * y[0] * y[3]);
        r5(1, 0.21 * y[5] * y[5] / root), r5(5, 0.84 * y[5] * root);
        set(1, 1, -3.3), set(5, 0, 115.83 * y[3]), set(5, 3, 115.83 * y[0]), set(5, 5, -1);
    }
};

template <class Peer, class Problem>
void race(const std::string& name, const Problem& problem, const std::vector<double>& exact,
          const std::vector<double>& absolute_shares) {
    if (!bench::wanted(name)) {
        return;
    }
    for (const double error : {1e-4, 1e-8}) {
        const bench::Goal goal{fmt::format("{}/{:.0e}", name, error), exact, error,
                               absolute_shares};
        const std::string work = fmt::format("{} to {:.0e}", name, error);
        const auto methods = bench::enter_stiff_methods(goal, problem);
        std::vector<std::string> by_default;
        goal.enter(by_default, "default", bench::odelith_solver<>(problem));
        if constexpr (bench::has_ida) {
            std::vector<std::string> ida;
            goal.enter(ida, "IDA", bench::ida_solver<Peer>(false, true));
            goal.enter(ida, "IDA,unchecked", bench::ida_solver<Peer>(false, false));
            goal.enter(ida, "IDA,fused,unchecked", bench::ida_solver<Peer>(true, false));
            const std::string against = "IDA " SUNDIALS_VERSION ", dense";
            bench::compare({work, against, methods, ida, 4, 0});
            bench::compare({work + ", the default", against, by_default, ida, 0, 0});
        }
    }
}

void define() {
    race<AkzoNobelPeer>("akzo-nobel", support::akzo_nobel, bench::values(support::akzo_nobel_end),
                        {1, 1e-2, 1e-4});
    race<RobertsonPeer>("algebraic-robertson", support::algebraic_robertson,
                        bench::values(support::robertson_end), {1e-6, 1e-8, 1e-10});
}

const bench::Suite suite(define);

} // namespace
