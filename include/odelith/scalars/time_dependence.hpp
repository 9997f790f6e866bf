#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/model.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/scalars/enclosure.hpp>
#include <odelith/scalars/time_use.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <numbers>
#include <utility>

// Learns how a model's rates depend on the time, by interval arithmetic. Sampling them could miss a
// pulse.
namespace odelith::detail {

/// A number that knows whether it was computed from the time or from the state, and its range over
/// a stretch of time.
class TimeDependence {
    using Self = TimeDependence;

  public:
    using Underlying = double;

    /// What the evaluation that is under way has done.
    static inline thread_local TimeUse found{}; // NOLINT(*-avoid-non-const-global-variables)

    struct Sources {
        bool time;
        bool state;

        friend constexpr Sources operator|(const Sources& a, const Sources& b) {
            return {a.time || b.time, a.state || b.state};
        }

        /// The value decides what the model does next.
        void steer() const {
            found.reads = found.reads || time;
            found.by_state = found.by_state || state;
        }
    };

    struct Condition {
        using Selected = Self;

        bool holds;
        Sources sources;

        [[nodiscard]] Self select(const Self& a, const Self& b) const {
            Sources{sources.time, false}.steer();
            Self chosen = holds ? a : b;
            chosen.sources_ = sources | (sources.state ? a.sources_ | b.sources_ : chosen.sources_);
            return chosen;
        }

        operator bool() const { // NOLINT(google-explicit-constructor): lets `if` compile
            sources.steer();
            found.branches = found.branches || sources.time || sources.state;
            return holds;
        }

        friend Condition operator!(const Condition& a) { return {!a.holds, a.sources}; }
        template <std::same_as<Condition> Other>
        friend Condition operator&&(const Other& a, const Condition& b) {
            return {a.holds && b.holds, a.sources | b.sources};
        }
        template <std::same_as<Condition> Other>
        friend Condition operator||(const Other& a, const Condition& b) {
            return {a.holds || b.holds, a.sources | b.sources};
        }
    };

    constexpr TimeDependence() = default;
    constexpr TimeDependence(double value, Sources sources)
        : value_(value), range_{value, value}, sources_(sources) {}

    template <Arithmetic A>
    constexpr TimeDependence(A value) // NOLINT(google-explicit-constructor): constants mix in
        : TimeDependence(static_cast<double>(value), {}) {}

    // NOLINTNEXTLINE(google-explicit-constructor): as a bool is a number
    TimeDependence(const Condition& condition) : TimeDependence(condition.select(1, 0)) {}

    static Self time(const Enclosure& stretch) {
        Self t(stretch.low, {.time = true, .state = false});
        t.range_ = stretch;
        return t;
    }

    operator double() const { // NOLINT(google-explicit-constructor): for `std::` functions
        sources_.steer();
        found.hides_time = found.hides_time || sources_.time;
        found.hides_state = found.hides_state || sources_.state;
        return value_;
    }

    [[nodiscard]] bool reads_time() const { return sources_.time; }

    // The operators are templates so that they match better than the built-in ones.
    template <class A, Operands<A, Self> B>
    friend Self operator+(const A& a, const B& b) {
        return sum(a, b);
    }
    template <class A, Operands<A, Self> B>
    friend Self operator-(const A& a, const B& b) {
        return sum(a, -Self(b));
    }
    template <class A, Operands<A, Self> B>
    friend Self operator*(const A& a, const B& b) {
        return product(a, b);
    }
    template <class A, Operands<A, Self> B>
    friend Self operator/(const A& a, const B& b) {
        return quotient(a, b);
    }
    template <class A, Operands<A, Self> B>
    friend Self pow(const A& a, const B& b) {
        return power(a, b);
    }
    friend Self operator-(const Self& a) {
        return made(-a.value_, a.sources_, [&] { return -a.range_; });
    }
    friend Self operator+(const Self& a) { return a; }

    Self& operator+=(const Self& other) { return *this = *this + other; }
    Self& operator-=(const Self& other) { return *this = *this - other; }
    Self& operator*=(const Self& other) { return *this = *this * other; }
    Self& operator/=(const Self& other) { return *this = *this / other; }

    template <class A, Operands<A, Self> B>
    friend Condition operator<(const A& a, const B& b) {
        return below(a, b, false);
    }
    template <class A, Operands<A, Self> B>
    friend Condition operator<=(const A& a, const B& b) {
        return below(a, b, true);
    }
    template <class A, Operands<A, Self> B>
    friend Condition operator==(const A& a, const B& b) {
        return equal(a, b);
    }
    template <class A, Operands<A, Self> B>
    friend Condition operator>(const A& a, const B& b) {
        return b < a;
    }
    template <class A, Operands<A, Self> B>
    friend Condition operator>=(const A& a, const B& b) {
        return b <= a;
    }
    template <class A, Operands<A, Self> B>
    friend Condition operator!=(const A& a, const B& b) {
        return !(a == b);
    }

    friend Self exp(const Self& x) {
        return made(odelith::exp(x.value_), x.sources_, [&] {
            note_steep(x.sources_, is_wide(x.range_, largest_exponent));
            return Enclosure{std::exp(x.range_.low), std::exp(x.range_.high)};
        });
    }
    friend Self log(const Self& x) {
        return made(odelith::log(x.value_), x.sources_, [&] { return x.range_.logarithm(); });
    }
    friend Self sqrt(const Self& x) {
        return made(odelith::sqrt(x.value_), x.sources_,
                    [&] { return x.range_.to_the_power({0.5, 0.5}); });
    }
    friend Self sin(const Self& x) { return wave(odelith::sin(x.value_), x, std::numbers::pi / 2); }
    friend Self cos(const Self& x) { return wave(odelith::cos(x.value_), x, 0); }
    friend Self tanh(const Self& x) {
        return made(odelith::tanh(x.value_), x.sources_, [&] {
            note_steep(x.sources_, is_wide(x.range_, 20));
            return Enclosure{std::tanh(x.range_.low), std::tanh(x.range_.high)};
        });
    }

  private:
    static constexpr double largest_exponent = 750;

    template <class Range>
    static Self made(double value, Sources sources, const Range& range) {
        Self result(value, sources);
        if (sources.time) {
            result.range_ = range();
        }
        return result;
    }

    static void note_steep(const Sources& argument, bool steep) {
        found.is_steep = found.is_steep || steep;
        found.by_state = found.by_state || (argument.time && argument.state);
    }

    /// For the argument of a function that turns near 0, and is flat beyond `flat`.
    static bool is_wide(const Enclosure& argument, double flat) {
        const double nearest = argument.magnitudes().low;
        return nearest < flat && argument.width() > 2 + (nearest / 2);
    }

    static Self sum(const Self& a, const Self& b) {
        return made(a.value_ + b.value_, a.sources_ | b.sources_,
                    [&] { return a.range_ + b.range_; });
    }

    /// A season whose amplitude is 0 does not count.
    static Self product(const Self& a, const Self& b) {
        const bool vanishes = a.is_always_zero() || b.is_always_zero();
        return made(a.value_ * b.value_, vanishes ? Sources{} : a.sources_ | b.sources_,
                    [&] { return a.range_ * b.range_; });
    }

    static Self quotient(const Self& a, const Self& b) {
        return made(a.value_ / b.value_, a.sources_ | b.sources_, [&] {
            const Enclosure size = b.range_.magnitudes();
            note_steep(b.sources_, size.high > 8 * size.low);
            return a.range_ / b.range_;
        });
    }

    static Self power(const Self& a, const Self& n) {
        const Sources sources = a.sources_ | n.sources_;
        return made(odelith::pow(a.value_, n.value_), sources, [&] {
            if (n.sources_.time || n.sources_.state || n.value_ < 0 || n.value_ > 4) {
                const Enclosure exponent = n.range_ * a.range_.magnitudes().logarithm();
                note_steep(sources, is_wide(exponent, largest_exponent));
            }
            return a.range_.to_the_power(n.range_);
        });
    }

    static Self wave(double value, const Self& x, double phase) {
        return made(value, x.sources_, [&] {
            note_steep(x.sources_, x.range_.width() > 2);
            return x.range_.cosine(phase);
        });
    }

    /// What changes with time is equal to something only for an instant, which changes no count.
    static Condition equal(const Self& a, const Self& b) {
        const Sources sources = a.sources_ | b.sources_;
        if (sources.time || sources.state) {
            const unsigned order = a.value_ < b.value_ ? 1 : a.value_ == b.value_ ? 2 : 3;
            found.results = (found.results ^ order) * 0x100000001b3U; // FNV-1a
        }
        const double constant = std::abs(a.sources_.state ? b.value_ : a.value_);
        if (a.sources_.state != b.sources_.state && constant < HUGE_VAL) {
            found.threshold = std::max(found.threshold, constant);
        }
        return {a.value_ == b.value_, sources};
    }

    static Condition below(const Self& a, const Self& b, bool or_equal) {
        const auto [same, sources] = equal(a, b);
        const auto less = [&](double x, double y) { return or_equal ? x <= y : x < y; };
        if (sources.time) {
            const bool may_hold = less(a.range_.low, b.range_.high);
            const bool must_hold = less(a.range_.high, b.range_.low);
            const bool is_itself = same && a.range_ == b.range_;
            found.may_switch = found.may_switch || (may_hold && !must_hold && !is_itself);
            found.by_state = found.by_state || sources.state;
        }
        return {less(a.value_, b.value_), sources};
    }

    [[nodiscard]] bool is_always_zero() const {
        return value_ == 0 && !sources_.time && !sources_.state;
    }

    double value_ = 0; ///< At the start of the stretch.
    Enclosure range_{};
    Sources sources_{};
};

/// For these parameters. A model that stands for another answers itself, and one that takes only
/// reals may do anything.
template <class M>
TimeUse time_use_of([[maybe_unused]] const M& model, [[maybe_unused]] const Enclosure& times,
                    [[maybe_unused]] const StateOf<M>& x,
                    [[maybe_unused]] const ParametersOf<M>& p) {
    using S = TimeDependence;
    if constexpr (requires {
                      { model.time_use(times, x, p) } -> std::same_as<TimeUse>;
                  }) {
        return model.time_use(times, x, p);
    } else if constexpr (RunsOn<M, S> && HasFlows<M, S>) {
        auto state = zeros_like<StateOf<M, S>>(x);
        const auto counts = flatten(x);
        set_each(state,
                 [&](std::size_t i) { return S(counts[i], {.time = false, .state = true}); });
        const TimeUse outer = std::exchange(S::found, {});
        for_each_flow(model, S::time(times), state, convert_fields<ParametersOf<M, S>>(p),
                      [](const FlowName&, const auto&, const auto&, const S& amount) {
                          S::found.reads = S::found.reads || amount.reads_time();
                      });
        return std::exchange(S::found, outer);
    } else {
        return {.reads = true, .hides_time = true, .hides_state = true};
    }
}

} // namespace odelith::detail
