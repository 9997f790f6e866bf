#include "harness.hpp"
#include "support/ring.hpp"

#include <odelith/erased/erasure.hpp>
#include <odelith/odelith.hpp>

#include <array>
#include <cstddef>
#include <string>

namespace {

namespace ode = odelith;

template <std::size_t Count>
struct Patches {
    template <class T>
    using Row = std::array<T, Count>;
};

template <class Problem, class... Choices>
bench::Solver solver(const Problem& problem, const Choices&... choices) {
    return [=] { return bench::values(ode::solve(problem, choices..., ode::final_state).S); };
}

template <std::size_t Count>
void against_static_sizes() {
    const std::string name = fmt::format("sizes/{}/", 2 * Count);
    using Static = support::RingOf<Patches<Count>::template Row>;
    bench::contender(name + "vector", solver(support::ring(Count, 200), ode::Tsitouras5{}));
    bench::contender(name + "array", solver(support::ring<Static>(Count, 200), ode::Tsitouras5{}));

    // As the command line and odelith::compiled solve it.
    static const auto problem = support::ring<Static>(Count, 200);
    static const ode::detail::Erasure erasure(problem, ode::detail::AlsoOn<>{});
    bench::contender(name + "erased",
                     [erased = ode::detail::without_memory(erasure.problem(problem))] {
                         const auto end = ode::solve(erased, ode::Tsitouras5{}, ode::final_state);
                         return bench::values(ode::detail::restored(end, problem.initial).S);
                     });
    for (const char* const kind : {"vector", "erased"}) {
        bench::compare({fmt::format("Tsitouras5 on {} compartments, {}", 2 * Count, kind),
                        "the same in arrays",
                        {name + kind},
                        {name + "array"},
                        Count < 15 ? 1 / 2.2 : 1 / 1.2,
                        1e-7});
    }
}

void define() {
    against_static_sizes<2>();
    against_static_sizes<15>();
    against_static_sizes<150>();

    const bench::Solver smaller = solver(support::ring(500, 200));
    const bench::Solver larger = solver(support::ring(5000, 200));
    bench::contender("sizes/1e3", smaller, 7);
    bench::contender("sizes/1e4", larger, 7);
    bench::note("sizes/1e4", [=] {
        const auto heap = [](const bench::Solver& solve) {
            return static_cast<double>(bench::peak_heap(solve));
        };
        return fmt::format("The default on 1e4 compartments takes {:.1f} times the time and {:.1f} "
                           "times the heap of 1e3",
                           bench::seconds("sizes/1e4") / bench::seconds("sizes/1e3"),
                           heap(larger) / heap(smaller));
    });
}

const bench::Suite suite(define);

} // namespace
