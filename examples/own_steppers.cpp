// Steppers and a fractional history of one's own.
#include <odelith/models/host_vector.hpp>
#include <odelith/solve.hpp>

#include <cmath>
#include <cstddef>
#include <deque>

namespace ode = odelith;

namespace {

/// A nonstandard finite-difference scheme. Each loss is taken at the new value, so no step is long
/// enough to make a share negative.
struct Nonstandard {
    static constexpr int order = 1;
    static constexpr bool keeps_positive = true;

    template <class F, class T, class X>
    X step(F& f, const T& /*t*/, const X& now, const T& h) const {
        const auto& p = f.parameters();
        auto [x, y, z] = ode::unflatten<typename F::State>(now);
        x = (x + (h * p.human_turnover)) / (1 + (h * (p.human_turnover + (p.human_infection * z))));
        y = (y + (h * p.human_infection * x * z)) / (1 + (h * p.human_removal));
        const T bites = h * p.mosquito_infection * y;
        z = (z + bites) / (1 + bites + (h * p.mosquito_death));
        return {x, y, z};
    }
};

/// Heun's method, with its distance from Euler's as the error.
struct HeunEuler {
    static constexpr int order = 2;
    static constexpr int error_order = 2;

    template <class F, class T, class X>
    ode::StepWithError<X> step(F& f, const T& t, const X& x, const T& h) const {
        const X first = h * f(t, x);
        const X bend = ((h * f(t + h, x + first)) - first) / 2;
        return {x + first + bend, bend};
    }
};
static_assert(ode::AdaptiveStepper<HeunEuler, ode::models::HostVector>);

template <class T, class X>
struct Parabola {
    X start, first, bend, slope;
    T h;

    X operator()(const T& share) const { return start + (share * (first + (share * bend))); }
};

/// The two-step Adams-Bashforth method, for steps of any lengths.
struct TwoStep {
    static constexpr int order = 2;
    static constexpr int error_order = 2;

    template <class F, class T, class X>
    ode::StepWithError<X, Parabola<T, X>> step(F& f, const T& t, const X& x, const T& h,
                                               const Parabola<T, X>* last = nullptr) const {
        const X slope = f(t, x);
        const X change = last != nullptr ? (h / last->h) * (slope - last->slope)
                                         : f(t + h, x + (h * slope)) - slope;
        const Parabola<T, X> path{x, h * slope, (h / 2) * change, slope, h};
        return {path(1), path.bend, path};
    }
};

/// Forgets all but the latest steps.
struct ShortMemory {
    std::size_t steps = 100;

    template <class T, std::size_t N>
    [[nodiscard]] auto start(const ode::FractionalKernel<T, N>& kernel) const {
        return [kernel, most = steps, past = std::deque<ode::PastStep<T, N>>()](
                   const ode::PastStep<T, N>& step, const T& ahead) mutable {
            past.push_back(step);
            if (past.size() > most) {
                past.pop_front();
            }
            return kernel.integral(past, ahead);
        };
    }
};
static_assert(ode::FractionalHistory<ShortMemory>);

} // namespace

int main() {
    auto dengue = ode::models::HostVector::euler_rk4_study();
    dengue.span = {0, 10};
    const ode::Tolerance tolerance{1e-6, 1e-10};

    const auto run = ode::solve(dengue, ode::Richardson<Nonstandard>{}, tolerance);
    fmt::print("{:.6f}\n", run(7.5));
    const auto two_step = ode::solve(dengue, TwoStep{}, tolerance);
    fmt::print("{:.6f}\n", two_step(7.5));

    const ode::FractionalAbm<ShortMemory> forgetful(ShortMemory{.steps = 50});
    const auto end =
        ode::solve(ode::caputo(dengue, 0.5), forgetful, ode::Step{0.1}, ode::final_state);
    fmt::print("with a short memory: {:.6f}\n", end);

    const auto gap = ode::flatten(run(7.5)) - ode::flatten(two_step(7.5));
    return std::abs(gap[0]) + std::abs(gap[1]) + std::abs(gap[2]) < 1e-5 ? 0 : 1;
}
