#pragma once

#include <odelith/core/field_lookup.hpp>
#include <odelith/ensemble/accumulator.hpp>
#include <odelith/ensemble/request.hpp>
#include <odelith/ensemble/summary.hpp>

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

/// Appends a member's row of observed values, unless one is not finite. A run that an event has
/// ended keeps its last state.
template <class Outcome, class Observe>
Failure observe_member(const Outcome& result, const Observe& observe, std::span<const double> times,
                       std::vector<double>& rows) {
    if (!result.ok()) {
        return Failure(result.error());
    }
    const auto& run = result.value();
    for (std::size_t i = 0; i < times.size(); ++i) {
        const auto value =
            static_cast<double>(observe(i < run.size() ? run[i].x : result.reached().x));
        if (!is_finite(value)) {
            rows.resize(rows.size() - i);
            return fail(ErrorCode::non_finite, "the observed value is {} at t = {:.13g}", value,
                        times[i]);
        }
        rows.push_back(value);
    }
    return {};
}

template <class Outcome, class State, class Observe>
void accumulate_block(Accumulator& accumulator, std::size_t first,
                      const std::vector<Outcome>& results, const State& like,
                      const Observe& observe, std::span<const double> times, bool smooth) {
    std::vector<double> run_ends;
    std::vector<double> rows;
    rows.reserve(results.size() * times.size());
    for (std::size_t i = 0; i < results.size(); ++i) {
        Failure failure = check_sizes(results[i].reached().x, like, "this member", "member 0");
        failure = failure ? failure : observe_member(results[i], observe, times, rows);
        if (failure) {
            accumulator.add_failures(1, first + i, failure);
            continue;
        }
        for (const Warning& warning : results[i].warnings()) {
            accumulator.add_warned(warning.code, {1, first + i, warning});
        }
        run_ends.push_back(static_cast<double>(results[i].reached().t));
        const auto end = flatten(results[i].reached().x);
        for (std::size_t k = 0; k < end.size(); ++k) {
            accumulator.ends[k].add(static_cast<double>(end[k]));
        }
    }
    accumulator.add_curves(times, rows, run_ends, smooth);
}

inline Accumulator combine(std::vector<Accumulator> accumulators, Scheduler& scheduler) {
    Accumulator& total = accumulators.front();
    for (std::size_t i = 1; i < accumulators.size(); ++i) {
        total.add(accumulators[i]);
    }
    if (!scheduler.single_rank()) {
        scheduler.share([&](std::size_t /*rank*/, Message& message) { total.put(message); },
                        [&](std::size_t /*rank*/, Message& message) { total.add(message); });
    }
    return std::move(total);
}

inline Failure why_incomplete(const Accumulator& total, const Scheduler& scheduler) {
    const Failure cause =
        total.failed == 0
            ? scheduler.cancellation()
            : in_context(total.failure.error(),
                         "{} of {} members failed, the first being member {}: ", total.failed,
                         scheduler.members(), total.first_failed);
    if (!cause) {
        return {};
    }
    const Error& error = cause.error();
    const Remedy own = error.remedy();
    const std::string partial =
        text_of("partial() summarises the {} that were solved", total.peak.count());
    return Failure(Error(error.code(), error.cause(),
                         own.text.empty() ? Remedy{"partial", partial}
                                          : Remedy{own.option, with_remedy(own.text, partial)}));
}

} // namespace detail

/// Sweeps with no memory for each member, and summarises `observed` at the given times. That is a
/// compartment's name, a member pointer, or a function of the state.
template <class Problems, class Observed, detail::Iterable Times = std::vector<double>,
          class... Choices>
auto summarise(const Problems& problems, const Observed& observed, Times&& times,
               const Choices&... choices) {
    static_assert(detail::check_sweep<Problems, Choices...>());
    using detail::OptionKind;
    using P = detail::MemberOf<Problems>;
    using State = typename P::State;
    static_assert(!detail::has_option<OptionKind::final_state, Choices...> &&
                      !detail::has_option<OptionKind::at, Choices...>,
                  "odelith: summarise has its own times, so it takes neither final_state nor at");
    const bool smooth = detail::EquationOf<P>::is_continuous &&
                        !detail::has_option<OptionKind::stops, Choices...> &&
                        !detail::has_option<OptionKind::action, Choices...> &&
                        !detail::has_option<OptionKind::event, Choices...> &&
                        std::size(problems) > 0 &&
                        !detail::has_stops(detail::element(problems, 0).model);

    const State like = detail::RunTimeSized<State> && std::size(problems) > 0
                           ? detail::element(problems, 0).initial
                           : State{};
    const auto observe = detail::selector(observed, like);
    const auto output = odelith::at(std::forward<Times>(times));
    std::vector<double> days(output.times.size());
    for (std::size_t i = 0; i < days.size(); ++i) {
        days[i] = output.times.template get<double>(i);
    }
    if (days.empty()) {
        detail::raise(ErrorCode::invalid_time, "summarise needs at least one time");
    }
    const auto run = [&]<class Task>(const Task& task, detail::Scheduler& scheduler) {
        std::vector accumulators(scheduler.workers(),
                                 detail::Accumulator(days.size(), detail::scalar_count(like)));
        while (scheduler.running()) {
            scheduler.run(scheduler.next_round(false),
                          [&](std::size_t worker, const detail::IndexRange& block) {
                              std::vector<typename Task::Outcome> results(block.size());
                              detail::solve_block(task, problems, block.first, std::span(results));
                              detail::accumulate_block(accumulators[worker], block.first, results,
                                                       like, observe, days, smooth);
                          });
        }
        scheduler.finish();
        detail::Accumulator total = detail::combine(std::move(accumulators), scheduler);
        detail::Failure failure = detail::why_incomplete(total, scheduler);
        return Summary<State>(days, std::move(total), std::move(failure), like);
    };
    const auto purpose = detail::fingerprint_of_observed(observed, like);
    return detail::dispatch_sweep(problems, run, purpose, choices..., output);
}

} // namespace odelith
