#include "support/sweeps.hpp"

#include <odelith/mpi.hpp>

#include <array>
#include <cstddef>
#include <stdexcept>
#include <string>

namespace ode = odelith;
using ode::ErrorCode;
using ode::Ranks;
using support::Harvested;

namespace {

struct Session {
    Session() {
        int level = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &level);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    }
    Session(const Session&) = delete;
    Session(Session&&) = delete;
    Session& operator=(const Session&) = delete;
    Session& operator=(Session&&) = delete;
    ~Session() { MPI_Finalize(); }

    int rank = 0;
};

const Session session;

constexpr ode::Tsitouras5 method;
constexpr ode::Tolerance tolerance;
constexpr std::array days{0.0, 1.0, 2.0, 3.0};

auto design(std::size_t count) {
    return ode::latin_hypercube(ode::Problem<Harvested>{{1}, {1}, {0, 3}},
                                {{"rate", 0.1, 2}, {"initial.y", 0.1, 1}}, count, 3);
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
