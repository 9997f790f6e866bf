#include "network/check_text.hpp"
#include "network/formula_reader.hpp"
#include "support/checks.hpp"

#include <odelith/diagram.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <random>
#include <string>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using support::check_text;
using support::check_throws;

namespace {

struct Scalar {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, y));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (T, a), (T, b));
    };
};

/// y' = formula(t, y, a, b)
template <class Formula>
struct Given : Scalar {
    Formula formula;

    template <class T>
    State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) const {
        return {formula(t, x.y, p.a, p.b)};
    }
};

template <class M>
ode::Problem<M> scalar_problem(const M& model) {
    return {.initial = {0.7}, .parameters = {1.3, -0.4}, .span = {0, 1}, .model = model};
}

template <class Formula>
std::string text_for(Formula formula) {
    return fmt::format("{}", ode::equations(scalar_problem(Given<Formula>{{}, formula})));
}

/// Each instruction combines earlier results. The functions get arguments inside their domains.
struct Program : Scalar {
    std::vector<std::array<std::size_t, 4>> instructions;

    template <class T>
    static T apply(std::size_t code, const T& a, const T& b, const T& c) {
        const T positive = ode::abs(b) + 0.5;
        const std::array<T, 24> results{a + b,
                                        a - b,
                                        a * b,
                                        -a,
                                        a - (b + c),
                                        -(a - b) * c,
                                        a / positive,
                                        a / (positive * -3),
                                        a / (2 / positive),
                                        c + (-2 * a),
                                        ode::pow(positive, ode::sin(a) - 1),
                                        ode::pow(-ode::cos(a), 2),
                                        -ode::pow(ode::pow(positive, -0.5), 3),
                                        ode::exp(-ode::tanh(a)),
                                        ode::log(positive),
                                        ode::sqrt(positive),
                                        ode::min(a, b),
                                        ode::max(a, b),
                                        ode::max(a, 0),
                                        ode::min(0.25, a),
                                        ode::where(a < 0.31 && !(b >= 0.77), b, c),
                                        ode::where((a > 0.13 || b <= -0.21) && c < 0.9, -a, 2),
                                        (a > 0.41) * b,
                                        a / 1e20 * 3e19};
        return results[code % results.size()];
    }

    template <class T>
    State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) const {
        std::vector<T> all{t, x.y, p.a, p.b};
        for (const auto& [code, a, b, c] : instructions) {
            const std::size_t size = all.size();
            all.push_back(apply(code, all[size - 1 - (a % 2)], all[b % size], all[c % size]));
        }
        return {all.back()};
    }
};

struct Towns {
    template <class T>
    struct Town { // NOLINT(cppcoreguidelines-pro-type-member-init)
        BOOST_HANA_DEFINE_STRUCT(Town, (T, S), (std::vector<T>, I), (T, R));
    };
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<Town<T>>, towns));
    };
    template <class T>
    struct Parameters {
        BOOST_HANA_DEFINE_STRUCT(Parameters, (std::vector<T>, beta_h), (T, recovery), (T, t),
                                 (T, birth_rate), (T, u1));
    };

    std::vector<std::vector<double>> contacts{{1, 0.25}, {0, 0.5}};

    template <class T>
    void flows(const T& t, const State<T>& x, const Parameters<T>& p, auto& flow) const {
        T everyone = 0;
        for (const Town<T>& town : x.towns) {
            everyone += town.S + ode::sum_of(town.I) + town.R;
        }
        const T season = 1 + (p.u1 * ode::cos(2 * std::numbers::pi * (t - p.t) / 365));
        for (std::size_t i = 0; i < x.towns.size(); ++i) {
            const Town<T>& town = x.towns[i];
            for (std::size_t j = 0; j < x.towns.size(); ++j) {
                flow("infection", town.S, town.I[0],
                     p.beta_h[i] * season * contacts[i][j] * town.S * ode::sum_of(x.towns[j].I) /
                         everyone);
            }
            flow.stages("recovery", town.I, town.R, p.recovery);
            flow("birth & 50%", ode::outside, town.S, p.birth_rate * everyone);
            flow("pairing", {town.R, town.R}, town.S, 0.5);
            flow("travel", town.S, x.towns[1 - i].S, town.S / 7);
            flow("travel", town.S, x.towns[1 - i].R, town.S / 9);
            flow("travel", town.R, x.towns[1 - i].R, town.R / 8);
            flow("loss", town.S, ode::outside, town.S);
            flow("loss", {town.S, town.S}, ode::outside, town.S * town.S);
        }
    }

    template <class T = double>
    static ode::Problem<Towns, T> problem(std::size_t stages) {
        const Town<T> town{10, std::vector<T>(stages, 1), 0};
        return {.initial = {{town, town}}, .parameters = {{1, 2}, 3, 4, 5, 6}, .span = {0, 1}};
    }
};

struct RealsOnly : Scalar {
    static constexpr bool reals_only = true;

    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        return {std::max(x.y, 0.0)};
    }
};

struct NoTemplate : Scalar {
    static State<double> rhs(double /*t*/, const State<double>& x, const Parameters<double>& p) {
        return {p.a * x.y};
    }
};

struct Decay : Scalar {
    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& p, auto& flow) {
        flow("decay", x.y, ode::outside, p.a * x.y);
    }
};

struct OwnRhs : Decay {
    template <class T>
    static State<T> rhs(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/) {
        return {x.y};
    }
};

double uniform(std::mt19937& random) { return static_cast<double>(random()) / 4294967296.0; }

} // namespace

TEST_CASE("random formulas, read back from text and from LaTeX, give the model's slope") {
    std::mt19937 random(1); // NOLINT(bugprone-random-generator-seed)
    for (std::size_t trial = 0; trial < 300; ++trial) {
        Program program;
        program.instructions.resize(1 + (trial % 9));
        for (auto& instruction : program.instructions) {
            instruction = {random(), random(), random(), random()};
        }
        const ode::Equations equations = ode::equations(scalar_problem(program));
        for (const std::string& text :
             {fmt::format("{}", equations), support::without_latex(ode::latex(equations))}) {
            INFO(text);
            const support::Values at{{"t", uniform(random)},
                                     {"y", uniform(random) - 0.5},
                                     {"a", 2 * uniform(random)},
                                     {"b", -uniform(random)}};
            const double slope =
                program.rhs<double>(at.at("t"), {at.at("y")}, {at.at("a"), at.at("b")}).y;
            CHECK(support::evaluate_lines(text, at).at("dy/dt") ==
                  Approx(slope).epsilon(1e-10).margin(1e-12));
        }
    }
}

TEST_CASE("the flows and their sums give the model's slope") {
    auto problem = Towns::problem(6);
    const std::string text = fmt::format("{}", ode::equations(problem));
    INFO(text);
    std::mt19937 random(2); // NOLINT(bugprone-random-generator-seed)
    for (int trial = 0; trial < 5; ++trial) {
        const double t = 365 * uniform(random);
        support::Values values{{"t", t}};
        const auto draw = [&](auto& fields) {
            const auto names = ode::field_names(fields);
            ode::detail::set_each(fields, [&](std::size_t i) {
                return values[names[i] == "t" ? "p.t" : names[i]] = 0.1 + uniform(random);
            });
        };
        draw(problem.initial);
        draw(problem.parameters);
        values = support::evaluate_lines(text, values);
        const auto slope = ode::flatten(
            ode::detail::slope_of(problem.model, t, problem.initial, problem.parameters));
        const auto names = ode::field_names(problem.initial);
        for (std::size_t i = 0; i < names.size(); ++i) {
            CHECK(values.at("d" + names[i] + "/dt") == Approx(slope[i]).margin(1e-13).epsilon(0));
        }
    }
    check_text(text, {"\ntravel[towns[0].S->towns[1].R] = towns[0].S/9\n", "\nloss[3] = "});
    check_text(text, {"cos(2*pi*(t - p.t)/365)"});
    check_text(text, {"recovery_flow[towns[0].I[0]] = 6/recovery*towns[0].I[0]\n"});
    check_text(text, {"\"birth & 50%\"[towns[1].S] = birth_rate*u2\n"});
    check_text(text,
               {"dtowns[0].R/dt = recovery_flow[towns[0].I[5]] - 2*pairing[towns[0].R] - travel"});
}

TEST_CASE("a formula has only the parentheses that it needs") {
    CHECK(text_for([](auto t, auto y, auto a, auto b) {
              return (a * (y * b)) + (t + y) - (a - b) + (-2 * y) + (y / (a * b)) - (-t);
          }) == "dy/dt = a*y*b + t + y - (a - b) - 2*y + y/(a*b) + t");
    CHECK(text_for([](auto t, auto y, auto a, auto b) {
              return -ode::pow(y, 2) + ode::pow(-y, a * b) + ode::max(ode::min(t, a), 0) +
                     ode::where(t >= 5, ode::abs(y), 0) + (0 * y) + (1 * b);
          }) == "dy/dt = -y^2 + (-y)^(a*b) + max(min(t, a), 0) + where(t >= 5, abs(y), 0) + b");
}

TEST_CASE("LaTeX has Greek letters, subscripts and escapes") {
    const std::string text = ode::latex(ode::equations(Towns::problem<long double>(1)));
    check_text(text, {"\\begin{aligned}\n", "\\end{aligned}"});
    check_text(text, {R"(\beta_{h,1})", R"(I_{\mathrm{towns},1,0})"});
    check_text(text,
               {R"(\text{birth \& 50\%}_{S_{\mathrm{towns},0}} &= \mathrm{birth\_rate} \, )"});
    check_text(text, {R"(\frac{dR_{\mathrm{towns},0}}{dt} &= \text{recovery\_flow}_{I_)"});
}

TEST_CASE("a Caputo problem shows its order") {
    const auto equations = ode::equations(ode::caputo(scalar_problem(Decay{}), 0.8));
    CHECK(fmt::format("{}", equations) == "decay = a*y\n\nD^0.8 y = -decay");
    check_text(ode::latex(equations), {R"({}^{C}D^{0.8} y &= -\text{decay})"});
}

TEST_CASE("long and deeply shared formulas stay short") {
    const std::string nested = text_for([](auto /*t*/, auto y, auto a, auto /*b*/) {
        for (int round = 0; round < 200; ++round) {
            y = a * y * (1 - y);
        }
        return y;
    });
    CHECK(nested.size() < 20'000);
    const std::string sum = text_for([](auto t, auto y, auto /*a*/, auto /*b*/) {
        for (int round = 0; round < 20'000; ++round) {
            y += t;
        }
        return y;
    });
    CHECK(sum.size() == std::string("dy/dt = y").size() + 80'000);
}

TEST_CASE("a model with no formula is told why") {
    const auto refused = [](auto formula, const char* words) {
        check_throws([&] { return text_for(formula); }, ErrorCode::unsupported, {words});
    };
    refused([](auto t, auto y, auto a, auto) { return 2 > t ? y : a; }, "branches on the time");
    refused([](auto, auto y, auto a, auto) { return a > 0 ? y : -y; }, "the parameter a");
    refused([](auto, auto y, auto a, auto) { return std::min(y, y * a); }, "the compartment y");
    refused([](auto, auto y, auto, auto b) { return y * std::exp(2 * b); }, "b into a plain");
    refused([rain = ode::TimeSeries({0, 1, 2}, {3, 4, 6})](auto t, auto y, auto,
                                                           auto) { return rain(t) * y; },
            "TimeSeries");
    refused(
        [](auto, auto y, auto, auto) noexcept {
            while (!(y > 100)) {
                y *= 2;
            }
            return y;
        },
        "branches");
    check_throws([] { return ode::equations(scalar_problem(RealsOnly{})); }, ErrorCode::unsupported,
                 {"reals_only"});
    check_throws([] { return ode::equations(scalar_problem(NoTemplate{})); },
                 ErrorCode::unsupported, {"template"});
    check_throws([] { return ode::equations(scalar_problem(OwnRhs{})); }, ErrorCode::invalid_input,
                 {"both flows and an rhs"});
}
