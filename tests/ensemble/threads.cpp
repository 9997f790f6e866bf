#include "support/files.hpp"
#include "support/sweeps.hpp"

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#include <bit>
#include <cfenv>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <set>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::final_state;
using ode::Threads;
using support::Decay;

namespace {

constexpr ode::Tsitouras5 method;
constexpr ode::Tolerance tolerance;

/// Lanes part ways in some blocks only.
struct Uneven : Decay {
    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        if (p.rate > 100) {
            throw std::domain_error(std::to_string(static_cast<int>(static_cast<double>(p.rate))));
        }
        if (p.rate > 0.995) {
            return {-x.y};
        }
        return {p.rate * ode::cos(t) * x.y};
    }
};

} // namespace

TEST_CASE("No bit of a result depends on the number of threads, or on streaming") {
    auto members = support::random_members<Uneven>(5000);
    members[77].initial.y = support::nan;
    const auto one = ode::sweep(members, method, tolerance, final_state);
    const auto same = [&](std::size_t i, const auto& result) {
        return result.ok() == (i != 77) && result.statistics() == one[i].statistics() &&
               (i == 77 || result.value().y == one[i].value().y);
    };
    for (const int count : {2, 7}) {
        const auto many = ode::sweep(members, method, tolerance, Threads{count}, final_state);
        std::size_t agreed = 0;
        const auto compare = [&](std::size_t i, const auto& streamed) {
            agreed += i == agreed && same(i, many[i]) && same(i, streamed) ? 1U : 0U;
        };
        CHECK(ode::for_each_result(members, compare, method, tolerance, final_state,
                                   Threads{count}) == 5000);
        CHECK(agreed == 5000);
    }
}

TEST_CASE("Threads compute in the caller's floating-point environment, and then in their own") {
    auto members = support::random_members<Uneven>(600);
    for (std::size_t i = 0; i < members.size(); i += 2) {
        members[i].initial.y *= 1e-308;
    }
    const auto bits_on = [&](int count) {
        std::vector<std::uint64_t> bits;
        for (const auto& result :
             ode::sweep(members, method, tolerance, final_state, Threads{count})) {
            bits.push_back(std::bit_cast<std::uint64_t>(result.reached().x.y));
        }
        return bits;
    };
    const auto usual = bits_on(2);
    const auto check_with = [&](auto change) {
        std::fenv_t before{};
        std::fegetenv(&before);
        change();
        const auto one = bits_on(1);
        const auto two = bits_on(2);
        std::fesetenv(&before);
        CHECK((one != usual && two == one));
    };
#if defined(__SSE2__)
    check_with([] { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); });
#endif
    check_with([] { std::fesetround(FE_UPWARD); });

    int changed = 0;
#if defined(_OPENMP)
#pragma omp parallel num_threads(2) reduction(+ : changed)
#endif
    changed += std::fegetround() == FE_TONEAREST ? 0 : 1;
    CHECK(changed == 0);
}

TEST_CASE("The number of threads is OMP_NUM_THREADS, unless that is no count") {
    const auto count_for = [](const char* setting) {
        const support::ScopedVariable variable("OMP_NUM_THREADS", setting);
        return Threads{}.count();
    };
    CHECK(count_for("1") == 1);
    CHECK(count_for(" 37, 2") == 37);
    CHECK(count_for("99999999999999999999") == 1024);
    for (const char* setting : {"", "0", "-37", "37x"}) {
        CHECK(count_for(setting) == std::thread::hardware_concurrency());
    }
}

TEST_CASE("Threads work at the same time") {
    std::mutex mutex;
    std::set<std::thread::id> seen;
    const auto company = [&] {
        const std::scoped_lock lock(mutex);
        seen.insert(std::this_thread::get_id());
        return seen.size();
    };
    const auto wait = ode::action(0.5, [&](Decay::State<double>& /*x*/) {
        while (company() < (Threads::available ? 2U : 1U)) {
            std::this_thread::yield();
        }
    });
    static_cast<void>(ode::sweep(std::vector(2, support::decay(1)), ode::Euler{}, ode::Step{0.1},
                                 wait, Threads{2}));
    CHECK(seen.size() == (Threads::available ? 2 : 1));
}

TEST_CASE("The first member's exception reaches the caller") {
    auto members = support::random_members<Uneven>(3000);
    members[1500].parameters.rate = 150;
    members[1700].parameters.rate = 170;
    for (const int count : {1, 4}) {
        CHECK_THROWS_WITH(ode::sweep(members, method, tolerance, final_state, Threads{count}),
                          "150");
    }
    members.resize(10);
    const auto refuse = [](std::size_t /*member*/, const auto& /*result*/) {
        throw std::range_error("visitor");
    };
    CHECK_THROWS_AS(ode::for_each_result(members, refuse, method, tolerance, final_state),
                    std::range_error);
    support::check_throws(
        [&] { return ode::sweep(members, method, tolerance, final_state, Threads{-1}); },
        ErrorCode::invalid_input, {"Threads is -1"});
}

TEST_CASE("Progress rises to the total, and cancelling keeps what was done") {
    const auto members = support::random_members<Uneven>(4000);
    std::vector<std::size_t> reports{0};
    const auto report = ode::progress([&](std::size_t done, std::size_t total) {
        reports.push_back(total == 4000 && done > reports.back() ? done : 0);
    });
    static_cast<void>(ode::sweep(members, method, tolerance, final_state, Threads{2}, report));
    CHECK((reports.size() > 10 && reports.back() == 4000));
    CHECK(std::is_sorted(reports.begin(), reports.end()));

    reports = {0};
    const auto results = ode::sweep(members, method, tolerance, final_state, Threads{2}, report,
                                    ode::cancel_when([&] { return reports.back() >= 1000; }));
    const std::size_t done = reports.back();
    REQUIRE((done >= 1000 && done < 2000));
    CHECK(std::all_of(results.begin(), results.begin() + static_cast<std::ptrdiff_t>(done),
                      [](const auto& each) { return each.statistics().steps > 0; }));
    support::check_fails(results[done], ErrorCode::cancelled, {"cancelled after", "4000"});
    CHECK_FALSE(results.back().ok());
}
