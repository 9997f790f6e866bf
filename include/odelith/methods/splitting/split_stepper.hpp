#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/methods/one_step.hpp>
#include <odelith/methods/splitting/exact_euler.hpp>
#include <odelith/methods/splitting/substeps.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>

namespace odelith::detail {

/// It holds a state only if the names depend on its sizes.
template <class State>
struct CompartmentNames {
    constexpr explicit CompartmentNames(const State& /*like*/) {}
    [[nodiscard]] std::string of(std::size_t i) const { return field_name<State>(i); }
};

template <RunTimeSized State>
struct CompartmentNames<State> {
    std::shared_ptr<const State> like; ///< Shared, so that a copy allocates nothing.

    explicit CompartmentNames(const State& state) : like(std::make_shared<const State>(state)) {}
    [[nodiscard]] std::string of(std::size_t i) const { return field_name(*like, i); }
};

/// The stepper of a splitting with `ExactEuler` parts. It tests that they are exact, and evaluates
/// a slope only once if one step ends with it and the next starts with it.
template <class P, const auto& Table, class... Methods>
class SplitStepper {
    using T = typename P::Scalar;
    using X = Vector<T, dimension<P>>;
    using Start = Point<T, dimension<P>>;
    using Steps = SplitSteps<Table, Methods...>;

    static constexpr std::size_t last = Steps::plan.count - 1;
    static constexpr bool first_same_as_last =
        Steps::template is_euler<0> && Steps::plan.list[0].part == Steps::plan.list[last].part;

  public:
    static constexpr bool takes_unchecked_steps = true;

    /// A small state stays in registers anyway.
    static constexpr bool skips_steps =
        first_same_as_last && (std::same_as<Methods, ExactEuler> && ...) && dimension<P> > 8;

    constexpr SplitStepper(const Steps& steps, const P& problem)
        : steps_(steps), names_(problem.initial) {}

    constexpr void restart(const T& /*h*/) {
        is_started_ = false;
        inexact_ = std::nullopt;
        between_tests_ = until_test_ = 1;
    }

    [[nodiscard]] constexpr bool is_started() const { return is_started_; }

    template <class F>
    constexpr X step(F& f, const Start& from, const T& h) {
        if (--until_test_ == 0) [[unlikely]] {
            // Often at first, for short runs. Later tests find a term that sets in on the way.
            until_test_ = between_tests_ = std::min(2 * between_tests_, most_between_tests);
            inexact_ = find_inexact_euler<Methods...>(
                f, Start{from.t, first_same_as_last ? ahead_ : from.x}, h);
            if (inexact_) {
                return ahead_ = X::constant(from.x.size(), std::numeric_limits<T>::quiet_NaN());
            }
        }
        if constexpr (first_same_as_last) {
            const X x = steps_.template take<1, last>(f, from.t, ahead_, h);
            const X slope = Steps::template slope<last>(f, from.t, x, h);
            const T length = Steps::template length<last>(h);
            const T both = joined_length(h);
            if constexpr (dimension<P> <= 16 || dimension<P> > 64) {
                ahead_ = Steps::moved(x, both, slope);
            } else { // in its place, since g++ would assign it by a slow block move
#pragma GCC unroll 64
                for (std::size_t i = 0; i < dimension<P>; ++i) {
                    ahead_[i] = x[i] + (both * slope[i]);
                }
            }
            return Steps::moved(x, length, slope);
        } else {
            return steps_.step(f, from.t, from.x, h);
        }
    }

    /// Takes up to `most` steps whose ends nobody needs, and returns how many. The k-th starts at
    /// `time(k)`.
    template <class F, class Time>
        requires skips_steps
    constexpr std::size_t skip(F& f, std::size_t most, const T& h, Time time) {
        const auto count = static_cast<unsigned>(std::min<std::size_t>(most, until_test_ - 1));
        if (count == 0) {
            return 0;
        }
        auto&& x = fields_of_ahead(f);
        for (std::size_t k = 0; k < count; ++k) {
            if (!step_in_place(f, T(time(k)), x, h, std::make_index_sequence<last - 1>{})) {
                until_test_ = 1; // the ordinary step meets the same failure, and reports it
                return 0;
            }
        }
        until_test_ -= count;
        ahead_ = flatten(x);
        return count;
    }

    template <class F>
    constexpr X odd_step(F& f, const Start& from, const T& h) {
        if constexpr (first_same_as_last) {
            ahead_ = steps_.template take<0, 1>(f, from.t, from.x, h);
        }
        is_started_ = true;
        return step(f, from, h);
    }

    template <class F>
    constexpr ShorterStep<Steps> interpolant(F& /*f*/, const Start& /*from*/) const {
        return {steps_};
    }

    [[nodiscard]] Failure failure() const {
        return inexact_ ? inexact_->explain(names_.of(inexact_->compartment)) : Failure();
    }

  private:
    static constexpr unsigned most_between_tests = 256;

    /// Of a step's last substep and the first one of the next step.
    static constexpr T joined_length(const T& h) {
        return Steps::template length<last>(h) + Steps::template length<0>(h);
    }

    template <class F>
    constexpr decltype(auto) fields_of_ahead([[maybe_unused]] F& f) const {
        if constexpr (F::is_buffered) {
            assign(f.buffers().x, ahead_);
            return (f.buffers().x);
        } else {
            return unflatten<typename P::State>(ahead_);
        }
    }

    template <class F, std::size_t... S>
    static constexpr bool step_in_place(F& f, const T& t, typename P::State& x, const T& h,
                                        std::index_sequence<S...> /*inner*/) {
        return (Steps::template move_in_place<S + 1>(f, t, x, h,
                                                     Steps::template length<S + 1>(h)) &&
                ...) &&
               Steps::template move_in_place<last>(f, t, x, h, joined_length(h));
    }

    X ahead_{}; ///< The state after the first substep of the next step.
    Steps steps_;
    CompartmentNames<typename P::State> names_;
    std::optional<InexactEuler> inexact_;
    unsigned between_tests_ = 1;
    unsigned until_test_ = 1;
    bool is_started_ = false;
};

} // namespace odelith::detail
