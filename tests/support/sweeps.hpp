#pragma once

#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/ensemble.hpp>

#include <cstddef>
#include <random>
#include <string>
#include <type_traits>
#include <vector>

namespace support {

/// The calls of a counting `rhs` that were not made on lanes.
inline thread_local std::size_t scalar_calls = 0; // NOLINT(*-avoid-non-const-global-variables)

template <class T>
constexpr void count_call() {
    if (odelith::Real<T> && !std::is_constant_evaluated()) {
        ++scalar_calls;
    }
}

struct Seasonal : Decay {
    template <class T>
    static State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        count_call<T>();
        return {odelith::where(t < 2, p.rate * odelith::cos(t), -p.rate) * x.y};
    }
};

/// A logistic equation with a harvest that comes and goes.
struct Harvested : Decay {
    template <class T>
    static constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) {
        count_call<T>();
        return {p.rate * x.y * (odelith::exp(odelith::sin(3 * t)) - x.y)};
    }
};

template <class M>
std::vector<odelith::Problem<M>> random_members(std::size_t count) {
    std::mt19937 random(static_cast<unsigned>(count));
    std::uniform_real_distribution draw(0.1, 1.0);
    std::vector<odelith::Problem<M>> members(count);
    for (auto& member : members) {
        member = {{draw(random)}, {draw(random)}, {3 * draw(random), 9 * draw(random)}};
    }
    return members;
}

template <class Value>
void check_same_value(const Value& a, const Value& b, double within) {
    if constexpr (odelith::Fields<Value>) {
        CHECK(distance(a, b, 1, 1) <= within);
    } else {
        REQUIRE(a.size() == b.size());
        for (std::size_t k = 0; k < a.size(); ++k) {
            CHECK(a[k].t == b[k].t);
            check_same_value(a[k].x, b[k].x, within);
        }
    }
}

/// Checks a sweep against single solves, and returns its share of their scalar calls.
template <class Problems, class Method, class Stepping, class... Options>
double check_sweep(const Problems& problems, double within, const Method& method,
                   const Stepping& stepping, const Options&... options) {
    scalar_calls = 0;
    const auto results = odelith::sweep(problems, method, stepping, options...);
    const auto in_sweep = static_cast<double>(std::exchange(scalar_calls, 0));
    REQUIRE(results.size() == problems.size());
    for (std::size_t i = 0; i < results.size(); ++i) {
        const auto alone = odelith::try_solve(problems[i], method, stepping, options...);
        CAPTURE(i);
        REQUIRE(results[i].ok() == alone.ok());
        CHECK(results[i].reached().t == alone.reached().t);
        const odelith::Statistics& work = results[i].statistics();
        if constexpr (std::is_same_v<Stepping, odelith::Step>) {
            CHECK(work.steps == alone.statistics().steps);
            // Rounding decides whether an output time is on the grid, or is interpolated.
            CHECK((work == alone.statistics() ||
                   !odelith::Fields<std::decay_t<decltype(alone.value())>>));
        } else {
            const auto expected = static_cast<double>(alone.statistics().evaluations);
            CHECK(std::abs(static_cast<double>(work.evaluations) - expected) <=
                  30 + (0.1 * expected));
        }
        if (alone.ok()) {
            check_same_value(results[i].value(), alone.value(), within);
        } else {
            CHECK(std::string(results[i].error().what()) == alone.error().what());
        }
    }
    return in_sweep / static_cast<double>(scalar_calls);
}

/// The same, where nearly all of the work has to be done on lanes.
template <class Problems, class... Choices>
void check_lanes(const Problems& problems, double within, const Choices&... choices) {
    CHECK(check_sweep(problems, within, choices...) < 0.15);
}

} // namespace support
