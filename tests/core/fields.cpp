#include "support/checks.hpp"
#include "support/models.hpp"

#include <array>
#include <string>

namespace ode = odelith;
using support::AgeGroups;

namespace {

template <class T>
struct Patch {
    BOOST_HANA_DEFINE_STRUCT(Patch, (T, S), (std::array<T, 2>, I));
};

template <class T>
struct Region {
    BOOST_HANA_DEFINE_STRUCT(Region, (std::array<Patch<T>, 2>, patches),
                             (std::array<std::array<T, 2>, 2>, flow));
};

template <class T>
struct WithCounter {
    BOOST_HANA_DEFINE_STRUCT(WithCounter, (T, x), (int, count));
};

template <class T>
struct WithStrayMember {
    BOOST_HANA_DEFINE_STRUCT(WithStrayMember, (T, x));
    T stray;
};

} // namespace

static_assert(ode::field_count<Region<float>> == 10);
static_assert(ode::field_count<support::Spiral::Parameters<double>> == 0);
static_assert(!ode::Fields<WithCounter<double>>);
static_assert(!ode::Fields<WithStrayMember<double>>);
static_assert(ode::Model<AgeGroups> && ode::Model<AgeGroups, long double>);

TEST_CASE("Arrays and nested structs flatten in declaration order") {
    constexpr Region<double> region{.patches = {{{1, {2, 3}}, {4, {5, 6}}}},
                                    .flow = {{{7, 8}, {9, 10}}}};
    constexpr auto flat = ode::flatten(region);
    STATIC_REQUIRE(flat == ode::Vector<double, 10>{1, 2, 3, 4, 5, 6, 7, 8, 9, 10});
    STATIC_REQUIRE(ode::unflatten<Region<double>>(flat).patches[1].I[0] == 5);
    STATIC_REQUIRE(ode::unflatten<Region<double>>(flat).flow[1][0] == 9);
}

TEST_CASE("Fields are named by their path") {
    CHECK(ode::field_names<Region<double>>() ==
          std::array<std::string, 10>{"patches[0].S", "patches[0].I[0]", "patches[0].I[1]",
                                      "patches[1].S", "patches[1].I[0]", "patches[1].I[1]",
                                      "flow[0][0]", "flow[0][1]", "flow[1][0]", "flow[1][1]"});
    CHECK(ode::field_index<AgeGroups::State<double>>("humans.I[2]") == 5);
    support::check_throws([] { return ode::field_index<Patch<double>>("R"); },
                          ode::ErrorCode::unknown_name, {"\"R\"", "S, I[0], I[1]"});
}

TEST_CASE("The functions on static fields can be passed as values") {
    using State = Patch<double>;
    const auto names = ode::field_names<State>;
    const auto index = ode::field_index<State>;
    const auto unflatten = ode::unflatten<State>;
    const auto filled = ode::Flat<State>::filled;
    CHECK(index(names()[2]) == 2);
    CHECK(ode::flatten(unflatten(filled(3)))[1] == 3);
}
