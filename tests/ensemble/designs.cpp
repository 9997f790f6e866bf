#include "support/checks.hpp"
#include "support/models.hpp"

#include <odelith/ensemble/designs.hpp>

#include <boost/random/sobol.hpp>
#include <range/v3/view/drop.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <set>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using support::age_groups;
using support::check_throws;

namespace {

std::vector<ode::Between> square() { return {{"beta", 0, 1}, {"gamma[1]", 0, 1}}; }

/// How many boxes of a `columns` by `rows` division of the square hold a member.
template <class Design>
std::size_t boxes_filled(const Design& design, double columns, double rows) {
    std::set<double> boxes;
    for (const auto& member : design) {
        boxes.insert((std::floor(member.parameters.beta * columns) * rows) +
                     std::floor(member.parameters.gamma[1] * rows));
    }
    return boxes.size();
}

} // namespace

TEST_CASE("A grid has every combination, and leaves the rest of the problem alone") {
    const auto design =
        ode::grid(ode::caputo(age_groups(), 0.9),
                  {{"order", {0.5, 1.0}},
                   {"initial.humans.I[2]", 1e-6, 1e-2, 5, ode::Spacing::logarithmic},
                   {"beta", 0.1, 0.3, 3}});
    static_assert(ranges::random_access_range<decltype(design)> &&
                  ranges::sized_range<decltype(design)>);
    REQUIRE(design.size() == 30);
    const auto member = *(design | ranges::views::drop(15 + 3 + 2)).begin();
    CHECK((member.orders.removed == 1 && member.orders.humans.S[0] == 1));
    CHECK(std::abs(member.initial.humans.I[2] - 1e-5) < 1e-19);
    CHECK((member.parameters.beta == 0.3 && member.parameters.gamma[2] == 0.1));
    CHECK(design[29].initial.humans.I[2] == 1e-2);
    CHECK(
        ode::grid(age_groups(), {{"beta", 0, 1, 1'000'000}, {"gamma[0]", 0, 1, 1'000'000}})[999'999]
            .parameters.gamma[0] == 1);
}

TEST_CASE("A Latin hypercube fills each slice once, and its axes are independent") {
    for (const std::size_t count : {1U, 2U, 37U, 1000U}) {
        const auto design = ode::latin_hypercube(age_groups(), square(), count, 7);
        CHECK(boxes_filled(design, static_cast<double>(count), 1) == count);
        CHECK(boxes_filled(design, 1, static_cast<double>(count)) == count);
    }
    const auto design = ode::latin_hypercube(age_groups(), square(), 2000, 7);
    CHECK(boxes_filled(design, 10, 10) == 100);
    CHECK(design.value(5, 0) == ode::latin_hypercube(age_groups(), square(), 2000, 7).value(5, 0));
    CHECK(design.value(5, 0) != ode::latin_hypercube(age_groups(), square(), 2000, 8).value(5, 0));
}

TEST_CASE("Sobol points keep their strata under every seed") {
    for (const std::uint64_t seed : {0U, 1U}) {
        for (int power = 0; power <= 8; ++power) {
            CHECK(boxes_filled(ode::sobol_sample(age_groups(), square(), 256, seed), 1 << power,
                               256 >> power) == 256);
        }
    }
    CHECK(ode::sobol_sample(age_groups(), square(), 4, 0).value(0, 0) !=
          ode::sobol_sample(age_groups(), square(), 4, 1).value(0, 0));
}

TEST_CASE("The direction numbers are those of Boost's generator") {
    constexpr std::size_t axes = 200;
    for (const std::size_t bit : {0U, 3U, 11U, 40U}) {
        boost::random::sobol generator(axes);
        generator.seed((std::uint64_t{2} << bit) -
                       2); // the Gray code of the next point is that bit
        for (std::size_t axis = 0; axis < axes; ++axis) {
            CHECK(ode::detail::sobol_directions(axis)[bit] == generator());
        }
    }
}

TEST_CASE("Designs refuse bad names, ranges and counts") {
    const auto sample = [](const std::vector<ode::Between>& ranges, int count = 4) {
        return [=] {
            return ode::sobol_sample(age_groups(), ranges, static_cast<std::size_t>(count), 0);
        };
    };
    check_throws(sample({{"Betta", 0, 1}}), ErrorCode::unknown_name, {"did you mean beta?"});
    check_throws(sample({{"removed", 0, 1}}), ErrorCode::unknown_name, {"mean initial.removed?"});
    check_throws(sample({{"beta", 0, 1}, {"beta", 0, 1}}), ErrorCode::invalid_input,
                 {"beta", "twice"});
    check_throws(sample({{"beta", 1, 0}}), ErrorCode::invalid_input, {"beta", "from 1 to 0"});
    check_throws(sample({{"beta", 0, support::nan}}), ErrorCode::invalid_input, {"finite"});
    check_throws(sample({{"beta", 0, 1, ode::Spacing::logarithmic}}), ErrorCode::invalid_input,
                 {"above 0"});
    check_throws(sample(square(), -5), ErrorCode::limit_reached, {"-5"});
    check_throws([] { return ode::Axis("beta", 0, 1, 0); }, ErrorCode::invalid_input,
                 {"at least one"});
}
