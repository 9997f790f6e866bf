#pragma once

#include <odelith/core/problem.hpp>
#include <odelith/network/branch_search.hpp>
#include <odelith/scalars/time_dependence.hpp>
#include <odelith/solve/schedule.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <vector>

// A model may call `flow` under a condition. These are the times and states at which to look for
// its flows.
namespace odelith::detail {

/// Even times across the span, its stops, and a time between each two of those.
template <class P, class T = typename P::Scalar>
std::vector<T> trial_times(const P& problem, std::size_t intervals) {
    const Span<T>& span = problem.span;
    std::vector<T> stops{span.start, span.end};
    if constexpr (HasStops<typename P::Model>) {
        for_each_stop_list(problem.model, [&](const auto& times) {
            for (std::size_t i = 0; i < times.size(); ++i) {
                stops.push_back(times.template get<T>(i));
            }
        });
    }
    std::erase_if(stops, [&](const T& stop) { return !contains(span, stop); });
    std::sort(stops.begin(), stops.end());
    std::vector<T> times{span.start};
    for (std::size_t k = 1; k < intervals; ++k) {
        const double share = static_cast<double>(k) / static_cast<double>(intervals);
        times.push_back(span.start + ((span.end - span.start) * static_cast<T>(share)));
    }
    for (std::size_t k = 1; k < stops.size(); ++k) {
        times.push_back(stops[k - 1] + ((stops[k] - stops[k - 1]) / 2));
        times.push_back(stops[k]);
    }
    return times;
}

inline constexpr std::size_t trial_states = 5;

/// A compartment's size in a trial state, as a share of the whole population. The states are: all
/// nearly empty, all very full, and then mixtures, which differ from one time to the next.
inline double trial_share(std::size_t state, std::uint64_t& random) {
    random = (random * 6364136223846793005U) + 1442695040888963407U;
    const double uniform = std::ldexp(static_cast<double>((random >> 32U) + 1), -32);
    switch (state) {
    case 1:
        return 1e-9;
    case 2:
        return 1e3;
    case 3:
        return uniform;
    default:
        return std::pow(1e-6, uniform);
    }
}

/// A model may refuse a state that is made up, such as a share above 1. That is not its error.
template <class Call>
void allow_refusal(const Call& call) {
#if defined(__cpp_exceptions)
    try {
        call();
    } catch (const std::exception&) { // NOLINT(bugprone-empty-catch)
    }
#else
    call();
#endif
}

template <class P>
class TrialPoints {
    using T = typename P::Scalar;
    using M = typename P::Model;

  public:
    explicit TrialPoints(const P& problem)
        : problem_(&problem), x_(problem.initial), real_x_(convert_fields<StateOf<M>>(x_)),
          real_parameters_(convert_fields<ParametersOf<M>>(problem.parameters)) {
        for (const double value : flatten(real_x_)) {
            start_.push_back(value);
            population_ += std::abs(value);
        }
        population_ = population_ > 0 ? population_ : 1;
    }

    /// Calls `visit(t, x)` while it returns true, and first at the start. Only there is an
    /// exception passed on.
    template <class Visit>
    void for_each(const Visit& visit) {
        bool goes_on = visit(problem_->span.start, problem_->initial);
        const auto visit_point = [&](const T& t, const std::vector<double>& x) {
            set_each(x_, [&](std::size_t i) { return static_cast<T>(x[i]); });
            allow_refusal([&] { goes_on = goes_on && visit(t, x_); });
            return goes_on;
        };
        const auto [first, last] =
            std::minmax({to_double(problem_->span.start), to_double(problem_->span.end)});
        BranchSearch<> search(
            [this](const Enclosure& times, const std::vector<double>& x) { return use(times, x); },
            {first, last}, {*std::min_element(start_.begin(), start_.end()), 1e3 * population_},
            share_of(20'000'000, 10'000, 500'000));
        scan(few_intervals, [&](const T& t, const std::vector<double>& x) {
            search.start_from({to_double(t), x});
            return visit_point(t, x);
        });
        if (branches_ && goes_on) {
            search.run([&](const BranchSearch<>::Point& point) {
                return visit_point(static_cast<T>(point.t), point.x);
            });
        }
        if (hides_values_ && goes_on) {
            scan(share_of(500'000, few_intervals, 16'384), visit_point);
        }
    }

  private:
    static constexpr std::size_t few_intervals = 128;

    /// The work of a point grows with the number of compartments.
    [[nodiscard]] std::size_t share_of(std::size_t work, std::size_t least,
                                       std::size_t most) const {
        return std::clamp(work / start_.size(), least, most);
    }

    template <class Visit>
    void scan(std::size_t intervals, const Visit& visit) const {
        std::vector<double> x = start_;
        std::uint64_t random = 0;
        for (const T& t : trial_times(*problem_, intervals)) {
            for (std::size_t state = 0; state < trial_states; ++state) {
                for (std::size_t i = 0; i < x.size(); ++i) {
                    x[i] = state == 0 ? start_[i] : population_ * trial_share(state, random);
                }
                if (!visit(t, x)) {
                    return;
                }
            }
        }
    }

    TimeUse use(const Enclosure& times, const std::vector<double>& x) {
        set_each(real_x_, [&](std::size_t i) { return x[i]; });
        TimeUse found;
        allow_refusal(
            [&] { found = time_use_of(problem_->model, times, real_x_, real_parameters_); });
        branches_ = branches_ || found.branches;
        hides_values_ = hides_values_ || found.hides_time || found.hides_state;
        return found;
    }

    const P* problem_;
    typename P::State x_;
    StateOf<M> real_x_;
    ParametersOf<M> real_parameters_;
    std::vector<double> start_;
    double population_ = 0;
    bool branches_ = false;
    bool hides_values_ = false;
};

} // namespace odelith::detail
