#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>

#include <cstddef>
#include <optional>
#include <string>

// The safeguards of a run take f for the slope. These give them one where there is a mass matrix.
namespace odelith::detail {

/// The ordinary equation that a `MassSystem` comes to near a point, once its constraints are solved
/// by one Newton step. `pull` times that step is added to the slope, so that a change in the
/// constraints shows even if no slope depends on it. It computes nothing until it is called.
template <class F>
class ReducedSystem {
    using T = typename F::Scalar;
    using X = Flat<typename F::State>;
    using At = Point<T, field_count<typename F::State>>;

  public:
    static constexpr bool is_reduced = true;

    ReducedSystem(F& f, const At& at, const T& pull) : f_(&f), at_(&at), pull_(pull) {}

    [[gnu::noinline]] X operator()(const T& t, const X& x) {
        auto& constraints = f_->constraints();
        constraints.move_to(*f_, *at_);
        if (!f_->mass().is_singular()) {
            return constraints.slope(*f_, (*f_)(t, x));
        }
        const X change = constraints.correction(*f_, (*f_)(t, x));
        // What the step leaves of a value that should be 0 could give a slope the wrong sign.
        const X solved = X::generate(x.size(), [&](std::size_t i) -> T {
            const T sum = x[i] + change[i];
            return 1000 * magnitude(sum) < magnitude(change[i]) ? T(0) : sum;
        });
        return constraints.slope(*f_, (*f_)(t, solved)) + (pull_ * change);
    }

    [[nodiscard]] std::string name(std::size_t i) const { return f_->name(i); }
    [[nodiscard]] const auto& model() const { return f_->model(); }
    [[nodiscard]] const auto& window() const { return f_->window(); }
    [[nodiscard]] auto& work() { return f_->work(); }

  private:
    F* f_;
    const At* at_;
    T pull_;
};

/// A system whose value is the slope: `f` itself if it has no mass matrix.
template <class F, class T, std::size_t N>
constexpr decltype(auto) as_slopes(F& f, [[maybe_unused]] const Point<T, N>& at,
                                   [[maybe_unused]] const T& pull = T(0)) {
    if constexpr (WithMass<F>) {
        return ReducedSystem<F>(f, at, pull);
    } else {
        return f;
    }
}

/// The slope at a point where the stepper's f is `value`. `slopes` comes from `as_slopes`.
template <class F, class T, std::size_t N>
constexpr decltype(auto) slope_at([[maybe_unused]] F& slopes,
                                  [[maybe_unused]] const Point<T, N>& at,
                                  [[maybe_unused]] const Vector<T, N>& value) {
    if constexpr (requires { F::is_reduced; }) {
        return slopes(at.t, at.x);
    } else {
        return value; // NOLINT(bugprone-return-const-ref-from-parameter): it is used at once
    }
}

/// For a `ForcingScan`, which holds the state fixed: how the slope differs from that at the first
/// time asked for. Where f does not depend on time, this needs no Jacobian.
template <class F>
class ForcingResponse {
    using T = typename F::Scalar;
    using X = Flat<typename F::State>;
    using At = Point<T, field_count<typename F::State>>;

  public:
    ForcingResponse(F& f, const At& from, const T& h)
        : f_(&f), slopes_(f, from, T(1 / magnitude(h))) {}

    X operator()(const T& t, const X& x) {
        const X value = (*f_)(t, x);
        if (!first_) {
            first_ = At{t, value};
        }
        if (value == first_->x) {
            return X::zeros(x.size());
        }
        if (!first_slope_) {
            first_slope_ = slopes_(first_->t, x);
        }
        return slopes_(t, x) - *first_slope_;
    }

  private:
    F* f_;
    ReducedSystem<F> slopes_;
    std::optional<At> first_;
    std::optional<X> first_slope_;
};

} // namespace odelith::detail
