#include "support/catch.hpp"
#include "support/ring.hpp"

#include <odelith/ensemble.hpp>

#include <pthread.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

namespace ode = odelith;

namespace {

template <std::size_t Count>
struct Patches {
    template <class T>
    using Row = std::array<T, Count>;
};

template <std::size_t Count>
using StaticRing = support::RingOf<Patches<Count>::template Row>;

#if defined(__SANITIZE_ADDRESS__) || !defined(__OPTIMIZE__)
constexpr std::size_t stack_bytes =
    std::size_t{1024} * 1024; // every temporary has a place of its own
#else
constexpr std::size_t stack_bytes = std::size_t{256} * 1024;
#endif

void on_small_stack(std::function<void()> work) {
    pthread_attr_t attributes; // NOLINT(cppcoreguidelines-pro-type-member-init)
    REQUIRE(pthread_attr_init(&attributes) == 0);
    REQUIRE(pthread_attr_setstacksize(&attributes, stack_bytes) == 0);
    REQUIRE(pthread_attr_setguardsize(&attributes, 16 * stack_bytes) == 0);
    pthread_t thread{};
    const auto run = [](void* call) -> void* {
        (*static_cast<std::function<void()>*>(call))();
        return nullptr;
    };
    REQUIRE(pthread_create(&thread, &attributes, run, &work) == 0);
    REQUIRE(pthread_join(thread, nullptr) == 0);
    pthread_attr_destroy(&attributes);
}

/// The share of patch 0 that is ever infected, from the final-size equations of the whole ring.
double attack_rate(std::size_t patches) {
    const auto ring = support::ring(patches);
    std::vector<double> ever(patches, 1);
    for (int pass = 0; pass < 200; ++pass) {
        for (std::size_t j = 0; j < patches; ++j) {
            const double near = ever[(j + patches - 1) % patches] + ever[(j + 1) % patches];
            ever[j] = 1 - (0.999 * std::exp(-ring.parameters.beta[j] / 0.2 *
                                            ((0.8 * ever[j]) + (0.1 * near))));
        }
    }
    return ever[0];
}

template <class M, class... Choices>
void check_on_small_stack(std::size_t patches, const Choices&... choices) {
    const auto problem = support::ring<M>(patches, 400);
    ode::Solution<M> run;
    on_small_stack([&] { run = ode::solve(problem, choices..., ode::at({400.0})); });
    CHECK(std::abs(1 - run.back().x.S[0] - attack_rate(patches)) < 1e-6);
}

} // namespace

TEST_CASE("A solve of any size runs on a small stack") {
    check_on_small_stack<StaticRing<32>>(32);   // the largest matrices that are not on the heap
    check_on_small_stack<StaticRing<128>>(128); // and the longest such vectors
    check_on_small_stack<StaticRing<10'000>>(10'000, ode::Rk4{}, ode::Step{0.25});
    check_on_small_stack<StaticRing<150>>(150, ode::Rodas5{});
    check_on_small_stack<support::Ring>(10'000, ode::Rk4{}, ode::Step{0.25});
}

TEST_CASE("A sweep takes 20,000 compartments in arrays") {
    using M = StaticRing<10'000>;
    const std::vector problems(3, support::ring<M>(10'000, 400));
    const auto results =
        ode::sweep(problems, ode::Rk4{}, ode::Step{0.25}, ode::final_state, ode::Threads{2});
    const double expected = attack_rate(10'000);
    for (const auto& result : results) {
        CHECK(std::abs(1 - result.value().S[0] - expected) < 1e-6);
    }
}
