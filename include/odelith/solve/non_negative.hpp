#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/system.hpp>
#include <odelith/methods/adaptive.hpp>
#include <odelith/solve/options.hpp>
#include <odelith/solve/sample.hpp>

#include <cstddef>
#include <utility>

namespace odelith {
namespace detail {

struct NonNegative {
    static constexpr OptionKind kind = OptionKind::non_negative;
};

template <class T, std::size_t N>
constexpr std::size_t first_negative(const Vector<T, N>& x) {
    std::size_t i = 0;
    while (i < x.size() && !(x[i] < 0)) {
        ++i;
    }
    return i;
}

/// An event on a compartment's reaching 0 is placed just past it, which is no breach.
template <class T, std::size_t N>
constexpr void forgive_rounding(Vector<T, N>& x, const Vector<T, N>& change) {
    for (std::size_t i = 0; i < x.size(); ++i) {
        x[i] = x[i] < 0 && x[i] * x[i] < epsilon<T>() * change[i] * change[i] ? T(0) : x[i];
    }
}

template <class State>
constexpr Failure check_not_negative(const PointOf<State>& point, const State& like,
                                     const char* advice) {
    const std::size_t i = first_negative(point.x);
    if (i == point.x.size()) {
        return {};
    }
    return fail(ErrorCode::negative,
                "{} is {:.3g} at t = {:.13g}, though it must not be negative; {}",
                field_name(like, i), to_double(point.x[i]), to_double(point.t), advice);
}

template <class Piece>
struct FlooredPiece {
    static constexpr bool same_for_every_step = Piece::same_for_every_step;

    Piece piece;

    template <class F, class T, std::size_t N>
    Vector<T, N> operator()(F& f, const Point<T, N>& from, const Point<T, N>& to,
                            const T& t) const {
        return floored(piece(f, from, to, t));
    }
};

/// Keeps adaptive steps at or above 0. What falls below counts as error, and is cut off only if
/// that error is tolerated.
template <class T, std::size_t N>
class Floor {
  public:
    explicit Floor(std::size_t size) : deficit_(Vector<T, N>::zeros(size)) {}

    static double squared_shortfall(const Point<T, N>& from, const Vector<T, N>& x,
                                    const ErrorScale<T, N>& scale) {
        return squared_size(x - floored(x), scale.weights(from.x, x));
    }

    /// Raises `to` to 0. What is cut off a compartment whose own slope points below 0 is no error
    /// of the method; this returns one where that has added up to more than the tolerance, or the
    /// size.
    template <class F>
    std::size_t cut_off(F& f, const Point<T, N>& from, Point<T, N>& to,
                        const ErrorScale<T, N>& scale) {
        const Vector<T, N> x = std::exchange(to.x, floored(to.x));
        const Vector<T, N> slope_at_floor = T(to.t - from.t) * f(to.t, to.x);
        const Vector<T, N> weights = scale.weights(from.x, from.x);
        for (std::size_t i = 0; i < x.size(); ++i) {
            deficit_[i] = from.x[i] > 0 ? T(0) : deficit_[i];
            deficit_[i] -= x[i] < 0 && slope_at_floor[i] < 0 ? T(x[i] * weights[i]) : T(0);
            if (deficit_[i] > 2) {
                return i;
            }
        }
        return x.size();
    }

  private:
    Vector<T, N> deficit_;
};

} // namespace detail

/// No compartment may fall below 0, and `rhs` sees none that has. An adaptive method sees to that;
/// a fixed step cannot, so its run fails at the first breach.
inline constexpr detail::NonNegative non_negative{};

} // namespace odelith
