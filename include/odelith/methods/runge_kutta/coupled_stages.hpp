#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/methods/runge_kutta/coupled_system.hpp>
#include <odelith/methods/runge_kutta/explicit_slopes.hpp>
#include <odelith/methods/runge_kutta/implicit_layout.hpp>
#include <odelith/methods/runge_kutta/stage_predictor.hpp>
#include <odelith/methods/stiff/kept_jacobian.hpp>
#include <odelith/methods/stiff/newton.hpp>
#include <odelith/methods/weighted_sum.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// The stages of a fully implicit tableau, with the members of `DiagonalStages`. The unknowns are
/// the slopes, so that `a` need not have an inverse. `I` counts the coupled stages.
template <const auto& Tab, class Jacobian, class T, std::size_t N, class Tape, bool HasMass,
          class = std::make_index_sequence<implicit_range<Tab>.last - implicit_range<Tab>.first>>
class CoupledStages;

template <const auto& Tab, class Jacobian, class T, std::size_t N, class Tape, bool HasMass,
          std::size_t... I>
class CoupledStages<Tab, Jacobian, T, N, Tape, HasMass, std::index_sequence<I...>> {
    using X = Vector<T, N>;
    using System = CoupledSystem<Tab, Jacobian, T, N, Tape>;
    using Stages = typename System::Stages;
    static constexpr std::size_t first = implicit_range<Tab>.first;
    static constexpr std::size_t size = sizeof...(I);
    static constexpr std::size_t end = end_stage(Tab);

  public:
    std::array<X, Tab.stages> k{};
    X reached{};
    ExplicitSlopes<T, N, HasMass> explicit_slopes;

    [[nodiscard]] auto& jacobian() { return jacobian_; }
    [[nodiscard]] const auto& jacobian() const { return jacobian_; }

    void restart(const X& slope) {
        last_slopes_.fill(slope);
        last_h_ = 0;
    }

    void accept(const T& h) {
        last_slopes_ = {k[first + I]...};
        last_h_ = h;
    }

    template <std::size_t Count, class F, class Goal>
    bool take(F& f, const Point<T, N>& from, const T& h, const Goal& goal) {
        take_explicit<1, first>(f, from, h);
        const bool converged = converge(f, from, h, goal);
        reached = z_[end >= first && end < first + size ? end - first : size - 1];
        if (converged) {
            take_explicit<first + size, Count>(f, from, h);
        }
        return converged;
    }

    [[nodiscard]] X solve(const X& b) const { return system_.solve(b); }
    static T gamma() { return System::gamma(); }

  private:
    template <std::size_t Stage>
    static constexpr std::array<Coefficient, size> coupled_row{Tab.a[first + Stage][first + I]...};

    static constexpr auto distinct_nodes = [] {
        InterpolationNodes<size> distinct{.node = {Tab.c[first + I].template as<double>()...}};
        for (std::size_t j = size; j-- > 0;) {
            if (distinct.admits(j)) {
                distinct.use(j);
            }
        }
        return distinct;
    }();

    template <std::size_t Stage>
    static T time_of(const Point<T, N>& from, const T& h) {
        return from.t + (h * weight<nodes<Tab>, first + Stage, T>());
    }

    template <std::size_t From, std::size_t To, class F>
    void take_explicit([[maybe_unused]] F& f, [[maybe_unused]] const Point<T, N>& from,
                       [[maybe_unused]] const T& h) {
        if constexpr (From < To) {
            k[From] = explicit_slopes.template of_stage<Tab, From>(f, from, h, k);
            take_explicit<From + 1, To>(f, from, h);
        }
    }

    /// One simplified Newton step, given f at the stages. Returns the corrections of their states.
    template <class F>
    [[gnu::noinline]] Stages correct(const F& f, const Stages& slopes, const T& h) {
        const Stages w =
            system_.solve_all(f, {(slopes[I] - mass_times(f, k[first + I]))...}, h, jacobian_);
        Stages corrections{weighted_sum<coupled_row<I>>(h, w)...};
        ((k[first + I] += w[I], z_[I] += corrections[I]), ...);
        return corrections;
    }

    template <class F>
    Stages slopes_at_stages(F& f, const Point<T, N>& from, const T& h) const {
        return {f(time_of<I>(from, h), z_[I])...};
    }

    /// With slopes of 0, the stages are where the explicit ones put them.
    void set_states(const X& x, const T& h) {
        z_ = {add_weighted<stage_weights<Tab, first + I>>(x, h, k)...};
    }

    /// The polynomial through the last step's slopes, at the node of a stage in this one.
    [[nodiscard]] X extrapolated(std::size_t index, const T& h) const {
        if (last_h_ == 0) {
            return last_slopes_[index];
        }
        const double s = 1 + (distinct_nodes.node[index] * to_double(T(h / last_h_)));
        const std::array<T, size> weights{static_cast<T>(distinct_nodes.weight_at(s, I))...};
        return X::generate(last_slopes_[0].size(), [&](std::size_t i) -> T {
            return (... + T(weights[I] * last_slopes_[I][i]));
        });
    }

    template <class F>
    bool converge(F& f, const Point<T, N>& from, const T& h, const ToTolerance<T, N>& goal) {
        using Verdict = NewtonConvergence::Verdict;
        ((k[first + I] = extrapolated(I, h)), ...);
        set_states(from.x, h);
        NewtonConvergence convergence(from.x, goal.scale);
        Verdict verdict = Verdict::go_on;
        int iterations = 0;
        for (; verdict == Verdict::go_on; ++iterations) {
            const Stages corrections = correct(f, slopes_at_stages(f, from, h), h);
            verdict = convergence.test(corrections, goal.scale.weights(from.x, z_.back()));
        }
        jacobian_.note_iterations(iterations);
        return verdict == Verdict::converged;
    }

    template <class F>
    bool converge(F& f, const Point<T, N>& from, const T& h, ToRounding /*goal*/) {
        X sizes = from.x;
        const auto start = [&] {
            ((k[first + I] = X::zeros(from.x.size())), ...);
            set_states(from.x, h);
            sizes = from.x;
            if constexpr (first > 0) {
                // An explicit stage can throw a fast compartment far off, so f is not called there.
                ((sizes = summed_sizes(sizes, z_[I])), ...);
                correct(f,
                        {(f(time_of<I>(from, h), from.x) +
                          jacobian_times(jacobian_.by_state(), X(z_[I] - from.x)))...},
                        h);
            }
        };
        return iterate_to_rounding<T>(start, [&](bool renew, RoundingConvergence<T>& convergence) {
            if (renew) { // one Jacobian has to serve all the stages
                const Point<T, N> mean{(... + time_of<I>(from, h)) / static_cast<T>(size),
                                       (... + z_[I]) / static_cast<T>(size)};
                jacobian_.update(f, mean, f(mean.t, mean.x), h);
            }
            const Stages corrections = correct(f, slopes_at_stages(f, from, h), h);
            X terms = summed(sizes, z_);
            if constexpr (HasMass) {
                terms += rounding_reach(f, system_, jacobian_.by_state(), terms);
            }
            return convergence.settled(summed(X::zeros(sizes.size()), corrections), terms,
                                       jacobian_.by_state(), h);
        });
    }

    static X summed(const X& sizes, const Stages& terms) {
        return X::generate(sizes.size(), [&](std::size_t i) -> T {
            return (magnitude(sizes[i]) + ... + magnitude(terms[I][i]));
        });
    }

    KeptJacobian<Jacobian, T, N, Tape> jacobian_;
    System system_;
    Stages z_{}; ///< The states.
    Stages last_slopes_{};
    T last_h_{}; ///< 0 after a restart.
};

} // namespace odelith::detail
