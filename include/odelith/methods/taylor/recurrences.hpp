#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/taylor/constants.hpp>
#include <odelith/methods/taylor/layout.hpp>
#include <odelith/methods/taylor/node_values.hpp>
#include <odelith/methods/taylor/power_series.hpp>
#include <odelith/methods/taylor/recording.hpp>
#include <odelith/platform/register.hpp>

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// Computes the Taylor series of every node of a model's tape, one power at a time, and with them
/// that of the solution. The tape is gone by run time: each node is a piece of straight code.
template <class M, class T, std::size_t Order, bool MayUnroll = true>
class Recurrences {
    static constexpr const auto& nodes = recording_of<M>.nodes;
    static constexpr SeriesLayout<nodes.size()> layout{nodes, recording_of<M>.slopes, Order};
    static constexpr std::size_t size = Recording<M>::size;
    /// Beyond this, unrolled code would overflow the instruction cache and be slow to compile.
    static constexpr bool unrolls =
        MayUnroll && std::floating_point<RealOf<T>> && layout.operations <= 8000;

  public:
    using Series = PowerSeries<T, size, Order>;

    /// Fills in the series through `x` at `t`, for its `unit` of time.
    static constexpr void expand(const TapeConstants<M, T>& constants, const T& t,
                                 const Vector<T, size>& x, Series& series) {
        inline_all<T>([&] {
            Recurrences all; // NOLINT(cppcoreguidelines-pro-type-member-init)
            all.unit_ = series.unit;
            const Point<T, size> from{
                t, Vector<T, size>::generate([&](std::size_t i) { return x[i]; })};
            all.start(constants, from, std::make_index_sequence<nodes.size()>{});
            all.integrate(0, series, std::make_index_sequence<size>{});
            if constexpr (unrolls) {
                all.raise_each(series, std::make_index_sequence<Order - 1>{});
                if constexpr (has_powers) {
                    // One test afterwards costs less than one at every coefficient.
                    if (all.any_whole_power_near_zero(std::make_index_sequence<nodes.size()>{})) {
                        expand_in_loops(constants, t, x, series);
                    }
                }
            } else {
                for (std::size_t k = 1; k < Order; ++k) {
                    all.raise(k, series, std::make_index_sequence<nodes.size()>{});
                }
            }
        });
    }

    /// One fixed step.
    template <class F>
    static constexpr Vector<T, size> step(F& f, const TapeConstants<M, T>& constants,
                                          const Point<T, size>& from, const T& h) {
        Series series; // NOLINT(cppcoreguidelines-pro-type-member-init)
        series.unit = h;
        ++f.work().evaluations;
        expand(constants, f.window().confine(from.t), from.x, series);
        return from.x + series.at(T(1)).change;
    }

  private:
    /// A portable register is a class, which would gain nothing and is not `constexpr`.
    static constexpr bool has_pairs =
        unrolls && std::same_as<T, double> && !std::is_class_v<Doubles>;
    static constexpr bool has_powers =
        Real<T> && std::any_of(nodes.begin(), nodes.end(),
                               [](const Node& node) { return node.op == Op::pow; });

    template <std::size_t... I>
    constexpr bool any_whole_power_near_zero(std::index_sequence<I...> /*nodes*/) {
        bool found = false;
        static_cast<void>(
            InOrder{(found = found || whole_power_near_zero<I>(Order - 1) >= 0, 0)...});
        return found;
    }

    [[gnu::noinline]] static constexpr void expand_in_loops(const TapeConstants<M, T>& constants,
                                                            const T& t, const Vector<T, size>& x,
                                                            Series& series) {
        Recurrences<M, T, Order, false>::expand(constants, t, x, series);
    }

    template <std::size_t I>
    static constexpr std::size_t degree = layout.degree[I];

    template <std::size_t I>
    constexpr T& term(std::size_t k) {
        constexpr std::size_t offset = layout.offset[I];
        constexpr bool keeps_all = layout.keeps_all[I];
        return terms_[keeps_all ? offset + k : offset];
    }

    /// Whether the node has a coefficient `k`, for a `k` from 1 on.
    template <std::size_t I>
    static constexpr bool reaches(std::size_t k) {
        return degree<I> == Order || (degree<I> > 0 && k <= degree<I>);
    }

    template <std::size_t I>
    constexpr T term_or_zero(std::size_t k) {
        return reaches<I>(k) ? term<I>(k) : T(0);
    }

    template <std::size_t... I>
    constexpr void start(const TapeConstants<M, T>& constants, const Point<T, size>& from,
                         std::index_sequence<I...> /*nodes*/) {
        static_cast<void>(InOrder{
            (term<I>(0) = node_value<nodes[I].op, nodes[I].a>(
                 constants, from, term<nodes[I].a>(0), term<nodes[I].b>(0), term<nodes[I].c>(0)),
             0)...});
    }

    template <std::size_t... K>
    constexpr void raise_each([[maybe_unused]] Series& series,
                              std::index_sequence<K...> /*powers*/) {
        (raise(K + 1, series, std::make_index_sequence<nodes.size()>{}), ...);
    }

    template <std::size_t... I>
    constexpr void raise(std::size_t k, Series& series, std::index_sequence<I...> /*nodes*/) {
        static_cast<void>(InOrder{(extend<I>(k, series), 0)...});
        integrate(k, series, std::make_index_sequence<size>{});
    }

    template <std::size_t I>
    constexpr void extend([[maybe_unused]] std::size_t k, [[maybe_unused]] const Series& series) {
        if constexpr (nodes[I].op == Op::state) {
            term<I>(k) = series.terms[k - 1][I];
        } else if constexpr (degree<I> > 0) {
            if (reaches<I>(k)) {
                term<I>(k) = coefficient<I>(k);
            }
        }
    }

    /// Coefficient k of the slope gives coefficient k + 1 of the state.
    template <std::size_t... I>
    constexpr void integrate(std::size_t k, Series& series, std::index_sequence<I...> /*states*/) {
        constexpr const auto& slopes = recording_of<M>.slopes;
        const T factor = unit_ * one_over(k + 1);
        static_cast<void>(
            InOrder{(series.terms[k][I] = k == 0 ? T(factor * term<slopes[I]>(0))
                                                 : scaled<slopes[I]>(k, factor, T(1), T(0), false),
                     0)...});
    }

    /// `factor` times the sum of `others` and of `gain` times the node's coefficient. Sums and
    /// constant multiples are taken apart, so that the next power waits for one multiply-add after
    /// their latest term.
    template <std::size_t I>
    constexpr T scaled(std::size_t k, const T& factor, [[maybe_unused]] const T& gain,
                       [[maybe_unused]] const T& others, [[maybe_unused]] bool has_others) {
        constexpr Node node = nodes[I];
        if constexpr (!unrolls || layout.delay[I] == 0) {
            return factor * term_or_zero<I>(k);
        } else if constexpr (node.op == Op::negate) {
            return scaled<node.a>(k, factor, -gain, others, has_others);
        } else if constexpr (node.op == Op::add || node.op == Op::subtract) {
            return scaled_sum<I>(k, factor, gain, others, has_others);
        } else if constexpr (is_multiple<I>()) {
            constexpr bool a_is_constant = degree<node.a> == 0;
            return scaled<a_is_constant ? node.b : node.a>(
                k, factor, gain * term<a_is_constant ? node.a : node.b>(0), others, has_others);
        } else {
            const T latest = (factor * gain) * term<I>(k);
            return has_others ? latest + (factor * others) : latest;
        }
    }

    /// The same for a sum or a difference, whose earlier term joins the others.
    template <std::size_t I>
    constexpr T scaled_sum(std::size_t k, const T& factor, const T& gain, const T& others,
                           bool has_others) {
        constexpr Node node = nodes[I];
        constexpr bool b_is_later = layout.delay[node.b] > layout.delay[node.a];
        constexpr std::size_t early = b_is_later ? node.a : node.b;
        constexpr std::size_t late = b_is_later ? node.b : node.a;
        const T gain_of_b = node.op == Op::add ? gain : -gain;
        T total = others;
        if (reaches<early>(k)) {
            const T part = (b_is_later ? gain : gain_of_b) * term<early>(k);
            total = has_others ? others + part : part;
        }
        return scaled<late>(k, factor, b_is_later ? gain_of_b : gain, total,
                            has_others || reaches<early>(k));
    }

    template <std::size_t I>
    static constexpr bool is_multiple() {
        return nodes[I].op == Op::multiply &&
               (layout.degree[nodes[I].a] == 0 || layout.degree[nodes[I].b] == 0);
    }

    template <std::size_t I>
    constexpr T coefficient(std::size_t k) {
        constexpr Node node = nodes[I];
        constexpr std::size_t a = node.a;
        constexpr std::size_t b = node.b;
        if constexpr (node.op == Op::time) {
            return unit_;
        } else if constexpr (is_multiple<I>()) {
            return term<a>(degree<a> == 0 ? 0 : k) * term<b>(degree<b> == 0 ? 0 : k);
        } else if constexpr (node.op == Op::multiply && a == b) {
            return square<a>(k - std::min(k, degree<a>), k);
        } else if constexpr (node.op == Op::multiply) {
            return convolution<a, b>(k);
        } else if constexpr (node.op == Op::divide) {
            const T known = sum(1, std::min(k, degree<b>),
                                [&](std::size_t j) -> T { return term<b>(j) * term<I>(k - j); });
            return (term_or_zero<a>(k) - known) * term<node.c>(0);
        } else if constexpr (node.op >= Op::exp) {
            return function_coefficient<I>(k);
        } else if constexpr (node.op == Op::negate) {
            return -term<a>(k);
        } else if constexpr (node.op == Op::choose) {
            return arithmetic<node.op>(term_or_zero<a>(k), term_or_zero<b>(k), term<node.c>(0));
        } else {
            if (!reaches<a>(k)) {
                return node.op == Op::add ? term<b>(k) : T(-term<b>(k));
            }
            return reaches<b>(k) ? arithmetic<node.op>(term<a>(k), term<b>(k), unit_) : term<a>(k);
        }
    }

    template <std::size_t I>
    constexpr T function_coefficient(std::size_t k) {
        constexpr Node node = nodes[I];
        constexpr std::size_t a = node.a;
        constexpr std::size_t b = node.b;
        const std::size_t last = std::min(k, degree<a>);
        if constexpr (node.op == Op::sqrt) { // y y = u
            const T known = k == 1 ? T(0) : square<I>(1, k);
            return (term_or_zero<a>(k) - known) * term<b>(0);
        } else if constexpr (node.op == Op::log) { // u y' = u'
            const T known = k == 1 ? T(0) : sum(1, std::min(k - 1, last), [&](std::size_t j) -> T {
                return term<a>(j) * (real(k - j) * term<I>(k - j));
            });
            return (term_or_zero<a>(k) - (one_over(k) * known)) * term<b>(0);
        } else if constexpr (node.op == Op::pow) { // u y' = c u' y
            if constexpr (Real<T> && !unrolls) {
                if (const int power = whole_power_near_zero<I>(k); power >= 0) {
                    return power_by_products<a>(power, k);
                }
            }
            static_assert(nodes[b].op == Op::divide && nodes[b].b == a); // which has 1 / u
            const T& exponent = term<node.c>(0);
            const auto [weighted, plain] = power_sums<a, I>(last, k);
            return ((T((exponent + 1) * one_over(k)) * weighted) - plain) * term<nodes[b].c>(0);
        } else { // y' = u' g, where g is the function's derivative at u
            return one_over(k) * sum(1, last, [&](std::size_t j) -> T {
                       return real(j) * term<a>(j) * term<b>(k - j);
                   });
        }
    }

    /// Coefficient `k` of the product of two nodes. The one that comes later is used last.
    template <std::size_t A, std::size_t B>
    constexpr T convolution(std::size_t k) {
        const auto product = [&](std::size_t j) -> T { return term<A>(j) * term<B>(k - j); };
        if constexpr (unrolls && degree<A> == Order && degree<B> == Order &&
                      layout.delay[A] != layout.delay[B]) {
            if (k > 1) {
                const std::size_t late = layout.delay[A] > layout.delay[B] ? k : 0;
                return (sum(1, k - 1, product) + product(k - late)) + product(late);
            }
        }
        return sum(k - std::min(k, degree<B>), std::min(k, degree<A>), product);
    }

    /// The sums of j u[j] y[k - j] and of u[j] y[k - j], for j from 1 to `last`. Two doubles share
    /// a register.
    template <std::size_t U, std::size_t Y>
    constexpr std::array<T, 2> power_sums(std::size_t last, std::size_t k) {
        if constexpr (has_pairs) {
            using Pair = typename RegisterOf<T, 2 * sizeof(T)>::Type;
            const auto both = sum(1, last, [&](std::size_t j) {
                return Pair{real(j) * term<U>(j), term<U>(j)} * term<Y>(k - j);
            });
            return {both[0], both[1]};
        } else {
            return {sum(1, last,
                        [&](std::size_t j) -> T { return real(j) * term<U>(j) * term<Y>(k - j); }),
                    sum(1, last, [&](std::size_t j) -> T { return term<U>(j) * term<Y>(k - j); })};
        }
    }

    /// The sum of the node's coefficients j times k - j, for j from `first` to k - `first`.
    template <std::size_t I>
    constexpr T square(std::size_t first, std::size_t k) {
        const auto product = [&](std::size_t j) -> T { return term<I>(j) * term<I>(k - j); };
        if (2 * first == k) {
            return product(first);
        }
        T half = product((k - 1) / 2);
#pragma GCC unroll 16
        for (std::size_t j = (k - 1) / 2; j > first; --j) {
            half += product(j - 1);
        }
        return k % 2 == 0 ? T((2 * half) + product(k / 2)) : T(2 * half);
    }

    /// The general recurrence divides by the base, and so fails at or near its 0. Returns the
    /// exponent if the base is that small and products can stand in, and otherwise -1.
    template <std::size_t I>
    constexpr int whole_power_near_zero([[maybe_unused]] std::size_t k) {
        if constexpr (nodes[I].op == Op::pow && degree<I> > 0) {
            const T& exponent = term<nodes[I].c>(0);
            const bool whole = exponent >= 0 && exponent <= 64 &&
                               exponent == static_cast<T>(static_cast<int>(exponent));
            for (std::size_t j = 1; whole && j <= std::min(k, degree<nodes[I].a>); ++j) {
                if (magnitude(term<nodes[I].a>(j)) >= magnitude(term<nodes[I].a>(0))) {
                    return static_cast<int>(exponent);
                }
            }
        }
        return -1;
    }

    /// Coefficient `k` of a whole power of the node `I`.
    template <std::size_t I>
    [[gnu::noinline]] constexpr T power_by_products(int power, std::size_t k) {
        std::array<T, Order> product{T(1)};
        for (; power > 0; --power) {
            for (std::size_t n = k + 1; n-- > 0;) {
                T total = 0;
                for (std::size_t j = 0; j <= std::min(n, degree<I>); ++j) {
                    total += term<I>(j) * product[n - j];
                }
                product[n] = total;
            }
        }
        return product[k];
    }

    /// From the middle outward, so that only the last additions wait for the newest coefficients.
    template <class Product>
    static constexpr auto sum(std::size_t first, std::size_t last, Product product) {
        std::size_t low = (first + last) / 2;
        std::size_t high = (first + last + 1) / 2;
        if (first == last) {
            return product(low);
        }
        auto lower = product(low);
        auto upper = low == high ? product(++high) : product(high);
        if ((last - first) % 2 == 0) {
            lower += product(--low);
        }
        if constexpr (unrolls) {
#pragma GCC unroll 32
            for (std::size_t j = 1; j <= last - high; ++j) {
                lower += product(low - j);
                upper += product(high + j);
            }
        } else {
            while (high != last) {
                lower += product(--low);
                upper += product(++high);
            }
        }
        lower += upper;
        return lower;
    }

    static constexpr RealOf<T> real(std::size_t k) { return static_cast<RealOf<T>>(k); }
    static constexpr RealOf<T> one_over(std::size_t k) { return 1 / real(k); }

    std::array<T, layout.size> terms_;
    T unit_;
};

} // namespace odelith::detail
