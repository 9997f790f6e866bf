#pragma once

#include <odelith/core/scalar.hpp>
#include <odelith/core/vector.hpp>

#include <cstddef>

// A method's `step` starts from nothing but a state. These spare it the slopes that are known.
namespace odelith::detail {

/// The slope at one point, computed once at most.
template <class T, std::size_t N>
struct KnownSlope {
    T t{};
    const Vector<T, N>* x = nullptr;
    Vector<T, N> slope{};
    bool is_known = false;

    template <class F>
    constexpr const Vector<T, N>& get(F& f) {
        if (!is_known) {
            slope = f(t, *x);
            is_known = true;
        }
        return slope;
    }

    /// f at any point.
    template <class F>
    constexpr Vector<T, N> operator()(F& f, const T& time, const Vector<T, N>& state) {
        if constexpr (Real<T>) {
            return time == t && (&state == x || state == *x) ? get(f) : f(time, state);
        } else { // the library's own methods, which alone take lanes, pass the start on as it is
            return &state == x ? get(f) : f(time, state);
        }
    }
};

/// The system `F` in all respects, but that `slopes(f, t, x)` answers for f(t, x).
template <class F, class Slopes>
class SystemWithSlopes : public F {
    using X = decltype(Slopes::slope);

  public:
    constexpr SystemWithSlopes(const F& f, Slopes* slopes) : F(f), slopes_(slopes) {}

    constexpr X operator()(const typename X::value_type& t, const X& x) {
        return (*slopes_)(static_cast<F&>(*this), t, x);
    }

  private:
    Slopes* slopes_;
};

/// The result of `body(g)`, where `g` is `f` with those slopes.
template <class F, class Slopes, class Body>
constexpr auto with_slopes(F& f, Slopes& slopes, Body body) {
    SystemWithSlopes<F, Slopes> sharing(f, &slopes);
    auto result = body(sharing);
    f.work() = sharing.work();
    return result;
}

} // namespace odelith::detail
