#pragma once

#include <odelith/analysis/delay_verdict.hpp>
#include <odelith/analysis/jacobian.hpp>
#include <odelith/core/with_past.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

namespace odelith::detail {

/// The model `M` at a constant solution, as a function of its state at one lag alone.
template <class M>
struct AtOneLag {
    template <class T>
    using State = StateOf<M, T>;
    template <class T>
    using Parameters = ParametersOf<M, T>;

    static constexpr bool reals_only = RealsOnly<M>;

    const M* model = nullptr;
    const State<double>* steady = nullptr;
    const std::vector<double>* lags = nullptr; ///< Of each call of `past`.
    /// Without one, the slope is a sum of the lags, which shows whether they change with time.
    std::optional<double> lag;

    template <class T>
        requires TakesPast<M, T>
    void rhs_into(State<T>& change, const T& t, const State<T>& x, const Parameters<T>& p) const {
        const auto held = convert_fields<State<T>>(*steady);
        std::size_t calls = 0;
        T sum(0);
        const auto past = [&](const auto& asked) -> const State<T>& {
            const std::size_t j = calls++;
            sum = sum + (T(static_cast<int>(calls)) * static_cast<T>(asked));
            return j < lags->size() && (*lags)[j] == lag ? x : held;
        };
        write_slope(change, with_past(*model, past), t, lag == 0.0 ? x : held, p);
        if (!lag) {
            set_each(change, [&](std::size_t /*i*/) { return sum; });
        }
    }

    [[nodiscard]] decltype(auto) stops() const
        requires HasStops<M>
    {
        return model->stops();
    }
};

/// A delay equation, linearised at a constant solution. A lag that depends on the state counts with
/// its value there.
struct DelayTerms {
    std::vector<DelayTerm> terms;
    bool vary_in_time = false;

    template <class M>
    DelayTerms(const Problem<M>& problem, const StateOf<M>& steady) {
        std::vector<double> lags;
        const auto past = [&](const auto& lag) -> const StateOf<M>& {
            lags.push_back(static_cast<double>(lag));
            if (!(lags.back() >= 0 && is_finite(lags.back()))) {
                raise(ErrorCode::invalid_input,
                      "the model asks for past({}), but a lag must be finite and not negative",
                      lags.back());
            }
            return steady;
        };
        slope_of(with_past(problem.model, past), problem.span.start, steady, problem.parameters);
        const auto part = [&](const std::optional<double>& lag) {
            return Problem<AtOneLag<M>>{
                steady, problem.parameters, problem.span, {&problem.model, &steady, &lags, lag}};
        };
        const auto varies = [&](const std::optional<double>& lag) {
            return term_varies(Analysed<AtOneLag<M>>(part(lag)).erased, to_column(steady),
                               lag.has_value());
        };
        std::vector<double> distinct = lags;
        distinct.push_back(0);
        std::ranges::sort(distinct);
        distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
        vary_in_time = varies(std::nullopt);
        for (const double lag : distinct) {
            terms.push_back({lag, odelith::jacobian(part(lag)).matrix});
            vary_in_time = vary_in_time || varies(lag);
        }
    }
};

} // namespace odelith::detail
