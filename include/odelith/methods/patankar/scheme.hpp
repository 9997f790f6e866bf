#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/patankar/amounts.hpp>
#include <odelith/methods/patankar/drain_check.hpp>
#include <odelith/methods/patankar/stage_solver.hpp>
#include <odelith/methods/sparse/structure.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <utility>

namespace odelith::detail {

template <class T, std::size_t N, class Name>
Failure check_positive_start(const T& t, const Vector<T, N>& x, const Name& name) {
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (x[i] < 0) [[unlikely]] {
            return fail(ErrorCode::negative,
                        "{} is {:.3g} at t = {:.13g}, but a Patankar method cannot start from a "
                        "negative value",
                        name(i), to_double(x[i]), to_double(t));
        }
    }
    return {};
}

/// The steps of MPE, MPRK22(1) and MPRK43I(1, 1/2), with the memory that they work in. Each of the
/// three has the one before as a stage, and these parameters need no powers of the stages.
template <class T, std::size_t N>
class PatankarScheme {
    using X = Vector<T, N>;
    using Term = StageTerm<T, N>;

  public:
    struct Result {
        X x{};
        X lower{}; ///< Of one order less.
    };

    PatankarScheme() = default;
    explicit PatankarScheme(FlowGraph<N> graph) : graph_(std::move(graph)) {}

    [[nodiscard]] const FlowGraph<N>& graph() const { return graph_; }

    /// Why the last step gave NaN, if a flow or the start was the cause.
    [[nodiscard]] const Failure& failure() const { return failure_; }

    template <int Order, class F>
    [[gnu::noinline]] Result step(F& f, const T& t, const X& x, const T& h) {
        failure_ = check_positive_start(t, x, [&](std::size_t i) { return f.name(i); });
        while (!failure_) {
            // A link that is new to the graph changes the slots, so the step begins again.
            if (graph_.is_stale()) {
                failure_ = graph_.update(x.size(), matrix_rows(f));
            } else if (Result result; take_stages<Order>(result, f, t, x, h)) {
                return result;
            }
        }
        const X nan = X::constant(x.size(), std::numeric_limits<T>::quiet_NaN());
        return {nan, nan};
    }

  private:
    template <int Order, class F>
    bool take_stages(Result& result, F& f, const T& t, const X& x, const T& h) {
        auto& [start, end, middle] = amounts_;
        if (!read(start, f, t, x) || drains(f, t, x, start, h)) {
            return false;
        }
        const bool any_empty = std::any_of(x.begin(), x.end(), is_empty);
        if (any_empty && !read_with_empty(f, t, x)) {
            return false;
        }
        result.x = any_empty ? solver_.solve(graph_, x, lifted(x, 0), std::array{Term{h, &end}})
                             : solver_.solve(graph_, x, x, std::array{Term{h, &start}});
        if constexpr (Order >= 2) {
            if (!read(end, f, T(t + h), result.x) || drains(f, T(t + h), x, end, h)) {
                return false;
            }
            const auto trapezoid = [&](const T& half) {
                return solver_.solve(graph_, x, result.lower,
                                     std::array{Term{half, &start}, Term{half, &end}});
            };
            result.lower = result.x;
            result.x = trapezoid(h / 2);
            if constexpr (Order == 3) {
                if (!read(middle, f, T(t + (h / 2)), trapezoid(h / 4))) {
                    return false;
                }
                result.lower = result.x;
                result.x = solver_.solve(
                    graph_, x, result.lower,
                    std::array{Term{h / 6, &start}, Term{h / 6, &end}, Term{2 * h / 3, &middle}});
            }
        }
        return true;
    }

    template <class F>
    bool read(Amounts<T, N>& amounts, F& f, const T& t, const X& x) {
        failure_ = read_amounts(amounts, graph_, f, t, x);
        return !failure_ && !graph_.is_stale();
    }

    template <class F>
    bool drains(F& f, const T& t, const X& x, const Amounts<T, N>& amounts, const T& h) {
        failure_ = drain_check_(f, t, x, amounts.outflow, h);
        return static_cast<bool>(failure_);
    }

    /// The rate out of an empty compartment is 0 / 0. Were it taken as 0, a step would move along
    /// only one link of an empty chain, however long it is. So this makes `amounts_[1]` the flows
    /// at the start, but for such a compartment those out of a trace in it. A rate must be the same
    /// with other traces, or one trace could infect another.
    template <class F>
    bool read_with_empty(F& f, const T& t, const X& x) {
        const Amounts<T, N>& start = amounts_[0];
        Amounts<T, N>& traced = amounts_[1];
        Amounts<T, N>& check = amounts_[2];
        const X traces = lifted(x, 0);
        const X others = lifted(x, 1);
        const bool usable = !read_amounts(traced, graph_, f, t, traces) &&
                            !read_amounts(check, graph_, f, t, others);
        if (graph_.is_stale()) {
            return false;
        }
        if (!usable) {
            traced = start;
            return true;
        }
        for (std::size_t j = 0; j < x.size(); ++j) {
            const auto for_each_amount = [&](const auto& visit) {
                const auto in_slot = [&](std::size_t /*i*/, std::size_t slot) {
                    visit(traced.moved[slot], check.moved[slot], start.moved[slot]);
                };
                visit(traced.exits[j], check.exits[j], start.exits[j]);
                graph_.for_each_earlier(j, in_slot);
                graph_.for_each_later(j, in_slot);
            };
            bool has_rates = is_empty(x[j]);
            if (has_rates) {
                for_each_amount([&](const T& first, const T& second, const T& /*actual*/) {
                    const T rate = first / traces[j];
                    has_rates = has_rates && magnitude(T(rate - (second / others[j]))) <=
                                                 1024 * epsilon<T>() * rate;
                });
            }
            if (!has_rates) {
                for_each_amount(
                    [](T& first, const T& /*second*/, const T& actual) { first = actual; });
            }
        }
        traced.inflow = start.inflow;
        return true;
    }

    static bool is_empty(const T& content) { return content <= least_content<T>(); }

    /// With a trace in each empty compartment, so small that the product of two is 0. The traces
    /// differ from each other by the `spread`.
    static X lifted(const X& x, int spread) {
        const T trace = odelith::sqrt(least_content<T>()) * epsilon<T>();
        return X::generate(x.size(), [&](std::size_t i) -> T {
            const int extra = spread * (100 + static_cast<int>((37 * i) % 101));
            return is_empty(x[i]) ? T(trace * T(100 + extra) / 100) : x[i];
        });
    }

    template <class F>
    static std::size_t matrix_rows([[maybe_unused]] const F& f) {
        if constexpr (F::is_large) {
            if (f.sparsity() != nullptr) {
                return f.sparsity()->matrix_rows;
            }
        }
        return no_index;
    }

    FlowGraph<N> graph_;
    std::array<Amounts<T, N>, 3> amounts_{};
    StageSolver<T, N> solver_;
    DrainCheck<T, N> drain_check_;
    Failure failure_;
};

} // namespace odelith::detail
