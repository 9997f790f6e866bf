#include "support/checks.hpp"

#include <odelith/analysis.hpp>

#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

namespace ode = odelith;
using ode::ErrorCode;
using support::check_throws;

namespace {

/// A pulse near t = 37.3 raises transmission, and imports cases.
struct PulsedSis {
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (T, S), (T, I));
    };
    template <class T>
    struct Parameters {};

    static constexpr std::array infected{"I"};

    enum class Shape : std::uint8_t { step, gaussian, plain_gaussian, triangle };

    Shape shape;
    double width;
    double transmission;
    double imports;
    std::vector<double> edges;

    [[nodiscard]] const std::vector<double>& stops() const { return edges; }

    template <class T>
    [[nodiscard]] T pulse(const T& t) const {
        const T z = (t - 37.3) / width;
        switch (shape) {
        case Shape::step:
            return t > 37.3 && t < 37.3 + width ? T(1) : T(0);
        case Shape::gaussian:
            return ode::exp(-z * z);
        case Shape::plain_gaussian:
            return std::exp(static_cast<double>(-z * z));
        default:
            return ode::max(T(0), 1 - ode::abs(z));
        }
    }

    template <class T>
    void flows(const T& t, const State<T>& x, const Parameters<T>& /*p*/, auto& flow) const {
        flow("infection", x.S, x.I, (2 + (transmission * pulse(t))) * x.S * x.I);
        flow("import", x.S, x.I, imports * pulse(t) * x.S);
        flow("recovery", x.I, x.S, x.I);
    }
};

} // namespace

TEST_CASE("A short pulse is seen, unless it has no height") {
    using Shape = PulsedSis::Shape;
    const auto [shape, width, edges] = GENERATE(table<Shape, double, std::vector<double>>(
        {{Shape::step, 0.01, {}},
         {Shape::step, 1e-9, {-1, 37.3, 37.3 + 1e-9, 200}},
         {Shape::gaussian, 0.001, {}},
         {Shape::plain_gaussian, 0.001, {}},
         {Shape::triangle, 0.25, {}}}));
    CAPTURE(shape, width);
    ode::Problem<PulsedSis> problem{{0.5, 0.5}, {}, {0, 100}, {shape, width, 1, 0, edges}};
    const auto refused = [](auto call) {
        check_throws(call, ErrorCode::unsupported, {"changes with time"});
    };
    refused([&] { return ode::r0(problem); });
    refused([&] { return ode::equilibrium(problem); });
    problem.model.transmission = 0;
    problem.model.imports = 1;
    refused([&] { return ode::r0(problem); });
    if (shape == Shape::gaussian) {
        problem.model.imports = 0;
        CHECK(std::abs(ode::r0(problem) - 2) < 1e-12);
    }
}
