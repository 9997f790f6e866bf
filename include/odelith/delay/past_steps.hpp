#pragma once

#include <odelith/core/vector.hpp>
#include <odelith/methods/dense_polynomial.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstring>
#include <type_traits>
#include <vector>

namespace odelith::detail {

/// The polynomials of a run's steps, oldest first.
template <class T, std::size_t N, std::size_t Terms>
class PastSteps {
    using X = Vector<T, N>;

  public:
    using Polynomial = DensePolynomial<T, N, Terms>;

    explicit PastSteps(std::size_t size)
        : room_(std::max<std::size_t>(first_bytes / (sizeof(T) * (3 + (size * (Terms + 1)))), 16)) {
        steps_.reserve(room_);
    }

    [[nodiscard]] std::size_t count() const { return steps_.size(); }
    [[nodiscard]] const T& start(std::size_t k) const { return steps_[k].start; }
    [[nodiscard]] const Polynomial& polynomial(std::size_t k) const { return steps_[k].polynomial; }

    [[nodiscard]] X at(std::size_t k, const T& t) const {
        const Kept& step = steps_[k];
        const T s = (t - step.start) * step.rate;
        if constexpr (std::same_as<T, double> && N <= 16 && N % 2 == 0) {
            // The compiler would not pair the compartments, as the model takes them one by one.
            using Pair = typename RegisterOf<T, 16>::Type;
            X x; // NOLINT(cppcoreguidelines-pro-type-member-init)
#pragma GCC unroll 8
            for (std::size_t i = 0; i < N; i += 2) {
                const Pair value = evaluate(step, s, [i](const X& term) {
                    Pair two;
                    std::memcpy(static_cast<void*>(&two), &term[i], sizeof(two));
                    return two;
                });
                x[i] = value[0];
                x[i + 1] = value[1];
            }
            return x;
        } else {
            return X::generate(step.from.size(), [&](std::size_t i) -> T {
                return evaluate(step, s, [i](const X& term) -> T { return term[i]; });
            });
        }
    }

    /// The last of the first `limit` steps that starts at `t` or before, or else the first.
    [[nodiscard]] std::size_t find(const T& t, std::size_t limit, std::size_t hint) const {
        for (int tries = 0; tries < 4 && hint < limit; ++tries) {
            if (t < start(hint)) {
                --hint;
            } else if (hint + 1 < limit && t >= start(hint + 1)) {
                ++hint;
            } else {
                return hint;
            }
        }
        const auto later = std::partition_point(steps_.begin() + 1,
                                                steps_.begin() + static_cast<std::ptrdiff_t>(limit),
                                                [&](const Kept& step) { return step.start <= t; });
        return static_cast<std::size_t>(later - steps_.begin()) - 1;
    }

    void add(const Point<T, N>& from, const Polynomial& polynomial) {
        steps_.push_back({from.t, 1 / polynomial.h, from.x, polynomial});
    }

    void drop_last() { steps_.pop_back(); }

    [[nodiscard]] bool is_full() const { return count() >= room_; }

    /// Frees half of the memory by dropping steps that end before `t`, or else doubles it.
    void make_room(const T& t) {
        const std::size_t half = count() / 2;
        if (start(half) <= t) {
            steps_.erase(steps_.begin(), steps_.begin() + static_cast<std::ptrdiff_t>(half));
        } else {
            room_ *= 2;
        }
    }

  private:
    static constexpr std::size_t first_bytes = 65'536;

    struct Kept {
        T start;
        T rate; ///< One over its length.
        X from;
        Polynomial polynomial;
    };

    /// Each stage waits for this, so it takes the terms two at a time, which halves the chain of
    /// dependent operations.
    template <class Read, class Value = std::invoke_result_t<Read, const X&>>
    static Value evaluate(const Kept& step, const T& s, Read read) {
        const T rest = 1 - s;
        const T both = s * rest;
        const auto& terms = step.polynomial.terms;
        const auto two = [&](std::size_t k) -> Value {
            return k + 1 < Terms ? Value(read(terms[k]) + (rest * read(terms[k + 1])))
                                 : read(terms[k]);
        };
        Value sum = two((Terms - 1) / 2 * 2);
#pragma GCC unroll 8
        for (std::size_t k = (Terms - 1) / 2 * 2; k > 0; k -= 2) {
            sum = two(k - 2) + (both * sum);
        }
        return read(step.from) + (s * sum);
    }

    std::size_t room_;
    std::vector<Kept> steps_;
};

} // namespace odelith::detail
