#include "support/delay_models.hpp"
#include "support/jump_models.hpp"
#include "support/ring.hpp"
#include "support/sweeps.hpp"

#include <odelith/mpi.hpp>
#include <odelith/stochastic.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using ode::Ranks;
using support::Harvested;

namespace {

struct Session {
    Session() {
        const bool single = std::getenv("TEST_MPI_THREAD_SINGLE") != nullptr;
        MPI_Init_thread(nullptr, nullptr, single ? MPI_THREAD_SINGLE : MPI_THREAD_FUNNELED, &level);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    }
    Session(const Session&) = delete;
    Session(Session&&) = delete;
    Session& operator=(const Session&) = delete;
    Session& operator=(Session&&) = delete;
    ~Session() {
        int ended = 0;
        MPI_Finalized(&ended);
        if (ended == 0) {
            MPI_Finalize();
        }
    }

    int level = 0;
    int rank = 0;
};

const Session session;

constexpr ode::Tsitouras5 method;
constexpr ode::Tolerance tolerance;
constexpr std::array days{0.0, 1.0, 2.0, 3.0};

constexpr ode::Problem<Harvested> base{{1}, {1}, {0, 3}};

auto design(std::size_t count, std::uint64_t seed = 3) {
    return ode::latin_hypercube(base, {{"rate", 0.1, 2}, {"initial.y", 0.1, 1}}, count, seed);
}

/// Its data lie at another address on each rank.
struct Forced : support::Decay {
    static constexpr bool reals_only = true;

    std::vector<double> rates;

    template <class T>
    State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& /*p*/) const {
        return {-rates[t < 1 ? 0 : 1] * x.y};
    }
};

template <class Call>
void check_refused(std::string_view words, Call call) {
    support::check_throws(call, ErrorCode::invalid_input, {words});
}

} // namespace

TEST_CASE("Two ranks share the work, and each gets the bits of one") {
    std::vector<ode::Problem<Harvested>> members;
    for (const auto& member : design(9000)) {
        members.push_back(member);
    }
    members[300].initial.y = members[600].initial.y = support::nan;
    support::scalar_calls = 0;
    const auto one = ode::sweep(members, method, tolerance, ode::at(days));
    const std::size_t all_calls = std::exchange(support::scalar_calls, 0);
    const auto two = ode::sweep(members, method, tolerance, ode::at(days), Ranks{});
    CHECK(support::scalar_calls < all_calls * 6 / 10);
    std::size_t agreed = 0;
    for (std::size_t i = 0; i < members.size(); ++i) {
        const bool same = one[i].ok() ? two[i].value()[2].x.y == one[i].value()[2].x.y &&
                                            two[i].statistics() == one[i].statistics()
                                      : std::string(two[i].error().what()) == one[i].error().what();
        agreed += same ? 1 : 0;
    }
    CHECK(agreed == members.size());

    const auto alone = ode::summarise(members, "y", days, method, tolerance);
    const auto together = ode::summarise(members, "y", days, method, tolerance, Ranks{},
                                         ode::Threads{1 + session.rank});
    CHECK(std::string(together.error().what()) == alone.error().what());
    CHECK(together.partial().mean() == alone.partial().mean());
    CHECK(together.partial().quantile(0.9) == alone.partial().quantile(0.9));
}

TEST_CASE("An exception or a cancellation on one rank reaches both") {
    const auto members = design(40'000);
    const auto visit = [](std::size_t member, const auto& /*result*/) {
        if (session.rank == 1 && member == 5) {
            throw std::range_error("full");
        }
    };
    CHECK_THROWS_WITH(
        ode::for_each_result(members, visit, method, tolerance, ode::at(days), Ranks{}),
        session.rank == 1 ? "full" : "rank 1 threw an exception: full");

    std::size_t done = 0;
    const auto results =
        ode::sweep(members, method, tolerance, ode::at(days), Ranks{},
                   ode::progress([&](std::size_t so_far, std::size_t /*total*/) { done = so_far; }),
                   ode::cancel_when([&] { return session.rank == 0 && done > 0; }));
    REQUIRE((done > 0 && done < members.size()));
    CHECK(results[done - 1].value().size() == days.size());
    support::check_fails(results[done], ErrorCode::cancelled, {"cancelled"});
}

TEST_CASE("Ranks that disagree on the sweep are told so") {
    support::check_throws(
        [] {
            return ode::sweep(design(10 + static_cast<std::size_t>(session.rank)), method,
                              tolerance, ode::at(days), Ranks{});
        },
        ErrorCode::invalid_input, {"same call"});
}

TEST_CASE("Ranks that differ in their problems are told so, by every kind of sweep") {
    const auto own = static_cast<std::uint64_t>(session.rank);
    const auto sweep = [](const auto& members) {
        return ode::sweep(members, method, tolerance, ode::at(days), Ranks{});
    };
    check_refused("seeds", [&] { return sweep(design(10, own)); });
    check_refused("ranges", [] {
        return ode::summarise(ode::grid(base, {{"rate", {1.0, 2.0 + session.rank, 4.0}}}), "y",
                              days, method, tolerance, Ranks{});
    });
    check_refused("seeds", [&] {
        const auto last = [](const auto& run) { return run[3].x.y; };
        return ode::sobol_indices(base, {{"rate", 0.1, 2}}, 8, own, last, method, tolerance,
                                  ode::at(days), Ranks{});
    });
    check_refused("problems", [&] {
        return sweep(ode::Design(base, {"rate"}, 10, [&](std::size_t member, std::size_t /*k*/) {
            return member == 7 * own ? 1.0 : 2.0;
        }));
    });

    std::vector members(20'000, base);
    members.back().span.end += 1e-15 * session.rank;
    std::size_t visited = 0;
    check_refused("problems", [&] {
        const auto visit = [&](std::size_t /*member*/, const auto& /*result*/) { ++visited; };
        return ode::for_each_result(members, visit, method, tolerance, ode::at(days), Ranks{});
    });
    CHECK(visited < members.size());
}

TEST_CASE("Ranks that differ in their choices are told so") {
    const double own = 1 + session.rank;
    const auto sweep = [](const ode::Tolerance& stepping, const std::array<double, 4>& times) {
        return ode::sweep(design(10), method, stepping, ode::at(times), Ranks{});
    };
    check_refused("tolerances", [&] { return sweep({.relative = 1e-6 * own}, days); });
    check_refused("tolerances", [&] { return sweep({.absolute = 1e-6 * own}, days); });
    check_refused("output times", [&] { return sweep(tolerance, {0, 0.5, own, 3}); });
    check_refused("functions", [] {
        if (session.rank == 0) {
            return ode::summarise(design(10), "y", days, method, tolerance, Ranks{}).ok();
        }
        return ode::sweep(design(10), method, tolerance, ode::at(days), Ranks{})[0].ok();
    });
}

TEST_CASE("A model's data are compared by what they do, and not by where they are") {
    const auto sweep = [](double late_rate, double step) {
        const std::vector members(4, ode::Problem<Forced>{{1}, {}, {0, 2}, {{}, {0, late_rate}}});
        return ode::sweep(members, ode::Euler{}, ode::Step{step}, ode::final_state, Ranks{});
    };
    CHECK(sweep(0.5, 1)[3].value().y == 0.5);
    check_refused("problems", [&] { return sweep(session.rank, 1); });
    check_refused("steps", [&] { return sweep(0.5, 1 + session.rank); });
}

TEST_CASE("An intercommunicator is refused") {
    MPI_Comm own = MPI_COMM_NULL;
    MPI_Comm between = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, session.rank, 0, &own);
    MPI_Intercomm_create(own, 0, MPI_COMM_WORLD, 1 - session.rank, 0, &between);
    check_refused("intercommunicator", [&] { return Ranks{between}; });
    MPI_Comm_free(&between);
    MPI_Comm_free(&own);
}

// It needs a session of its own, so it runs only when it is named.
TEST_CASE("Threads under MPI_THREAD_SINGLE, and a sweep after the end, are refused", "[.single]") {
    REQUIRE(session.level == MPI_THREAD_SINGLE);
    const Ranks ranks;
    const auto sweep = [&](int threads) {
        return ode::summarise(design(10), "y", days, method, tolerance, ranks,
                              ode::Threads{threads});
    };
    CHECK(sweep(1).ok());
    if (ode::Threads::available) {
        check_refused("rank 1 asks for Threads", [&] { return sweep(1 + session.rank); });
    }
    MPI_Finalize();
    check_refused("after MPI_Finalize", [&] { return sweep(1); });
}

TEST_CASE("Ranks send states of run-time size") {
    const std::vector problems{support::ring(3, 3), support::ring(5, 3), support::ring(4, 3)};
    const auto shared = ode::sweep(problems, method, tolerance, ode::at(days), Ranks{});
    for (std::size_t i = 0; i < problems.size(); ++i) {
        const auto alone = ode::solve(problems[i], method, tolerance, ode::at(days));
        REQUIRE(shared[i].value().size() == days.size());
        CHECK(shared[i].value().back().x.I == alone.back().x.I);
        CHECK(shared[i].reached().x.S == alone.back().x.S);
    }
}

TEST_CASE("Ranks draw the runs that one process would, and must have the same seed") {
    const ode::Problem<support::Outbreak> village{{90, 10, 0}, {0.003, 0.1}, {0, 3}};
    const auto sweep = [&](int seed, const auto&... ranks) {
        return ode::sweep(ode::replicates(village, 200, static_cast<std::uint64_t>(seed)),
                          ode::final_state, ranks...);
    };
    const auto shared = sweep(1, Ranks{});
    const auto alone = sweep(1);
    for (std::size_t i = 0; i < alone.size(); ++i) {
        CHECK(ode::flatten(shared[i].value()) == ode::flatten(alone[i].value()));
    }
    check_refused("differ", [&] { return sweep(session.rank, Ranks{}); });
}

TEST_CASE("Ranks must have the same history") {
    const auto slope = [](double /*t*/, double /*y*/, double lag,
                          const support::Lagged::Past& past) { return -past(lag); };
    const ode::Problem<support::Lagged> plain{{1}, {1}, {0, 1}, {slope}};
    const auto sweep = [&](double before, double longest_lag) {
        const std::vector members(4, ode::delayed(plain, {before}, longest_lag));
        return ode::sweep(members, ode::Euler{}, ode::Step{0.5}, ode::final_state, Ranks{});
    };
    CHECK(sweep(3, 2)[3].value().y == -2);
    check_refused("problems", [&] { return sweep(session.rank, 2); });
    check_refused("problems", [&] { return sweep(3, 2 + session.rank); });
}
