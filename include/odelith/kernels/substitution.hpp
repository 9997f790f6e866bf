#pragma once

#include <odelith/core/rhs_buffers.hpp>
#include <odelith/core/system.hpp>
#include <odelith/kernels/state_equation.hpp>
#include <odelith/solve/sample.hpp>

#include <cstddef>

// With c = (1 - order) / B, the variable w = x - c f(t, x) has the slope (order / B) f(t, x). That
// is an ordinary equation for the Caputo-Fabrizio derivative, and a Caputo one for
// Atangana-Baleanu.
namespace odelith::detail {

/// Gives the slope of w, for which it must find x.
template <class T, std::size_t N>
class Substitution {
    using X = Vector<T, N>;

  public:
    using Root = typename StateEquation<T, N>::Root;

    StateEquation<T, N> equation;
    X rates;               ///< order / B
    bool unsolved = false; ///< Since the last root that was kept, the model had a slope but no x.

    Substitution(const X& c, const X& given_rates, const T& goal)
        : equation(c, goal), rates(given_rates) {}

    /// A root on the solution, for later searches to start from.
    void keep(const Root& root) {
        kept_ = latest_ = root;
        unsolved = false;
    }
    [[nodiscard]] const Root& kept() const { return kept_; }

    /// Null if none is found. A wild trial must not lead the next search astray, so that starts
    /// from the nearer of two roots.
    template <class F>
    [[gnu::noinline]] const Root* find(F& f, const T& t, const X& w) {
        const Root& nearby =
            largest_magnitude(w - latest_.w) <= largest_magnitude(w - kept_.w) ? latest_ : kept_;
        Root root{w, equation.guess_from(nearby, w), nearby.slope};
        if (!all_finite(w) || !equation.solve(f, t, root)) {
            unsolved = all_finite(w) && all_finite(f(t, nearby.x));
            return nullptr;
        }
        latest_ = std::move(root);
        return &latest_;
    }

    template <class F>
    X slope(F& f, const T& t, const X& w) {
        const Root* const root = find(f, t, w);
        return root == nullptr ? detail::unsolved<T, N>(w.size())
                               : X::generate(w.size(), [&](std::size_t i) -> T {
                                     return rates[i] * root->slope[i];
                                 });
    }

  private:
    Root kept_;
    Root latest_;
};

/// The model `M` in the variable w.
template <class M, class Scalar>
struct Substituted {
    template <class T>
    using State = StateOf<M, T>;
    template <class T>
    using Parameters = ParametersOf<M, T>;

    static constexpr bool reals_only = true;

    System<M, Scalar>* f = nullptr;
    Substitution<Scalar, field_count<State<Scalar>>>* substitution = nullptr;

    void rhs_into(State<Scalar>& change, const Scalar& t, const State<Scalar>& w,
                  const Parameters<Scalar>& /*p*/) const {
        assign(change, substitution->slope(*f, t, flatten(w)));
    }
};

/// Interpolates w as the method does, and solves for x.
template <class Piece, class T, std::size_t N>
struct SubstitutedPiece {
    static constexpr bool same_for_every_step = false;

    Piece of_w;
    StepEnds<T, N> step; ///< In w.
    Vector<T, N> c;
    Vector<T, N> rates;

    template <class M>
    Vector<T, N> operator()(System<M, T>& f, const Point<T, N>& from, const Point<T, N>& to,
                            const T& t) const {
        Substitution<T, N> substitution(c, rates, 0);
        substitution.keep({step.from.x, from.x, rates});
        const Substituted<M, T> model{&f, &substitution};
        RhsBuffers<Substituted<M, T>, T> buffers(f.fields_of(from.x));
        System<Substituted<M, T>, T> g(model, f.parameters(), f.window(), {}, buffers);
        const Vector<T, N> w = of_w(g, step.from, step.to, t);
        const T share = (t - from.t) / (to.t - from.t);
        typename Substitution<T, N>::Root root{w, from.x + (share * (to.x - from.x)), rates};
        const Vector<T, N> guess = root.x;
        if (substitution.equation.solve(f, t, root) && keeps_signs(guess, root.x)) {
            return root.x;
        }
        const auto principal = principal_root(f, t, w, c);
        return principal ? principal->x : unsolved<T, N>(w.size());
    }
};

} // namespace odelith::detail
