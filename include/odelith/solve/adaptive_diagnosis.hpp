#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/solve/diagnosis.hpp>

#include <cstddef>
#include <string>

// Finds out why an adaptive run could not go on from the point `at`.
namespace odelith::detail {

inline constexpr RemedyText stiff_methods{"Rodas5",
                                          "Use Rodas5 or RadauIIA, or give solve no method"};
inline constexpr RemedyText larger_matrices{
    "Limits::matrix_rows", "The model has too many compartments for the dense matrices of a stiff "
                           "method, unless you raise Limits::matrix_rows"};

template <class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] Failure explain_bad_slope(const F& f, const Point<T, N>& at,
                                                       const Vector<T, N>& slope) {
    return fail(ErrorCode::non_finite, "the slope of {} is {} at t = {:.13g}. {}",
                f.name(first_non_finite(slope)), to_double(slope[first_non_finite(slope)]),
                to_double(at.t), non_finite_causes);
}

template <class F, class T>
[[gnu::cold, gnu::noinline]] Failure explain_drained(const F& f, std::size_t compartment,
                                                     const T& t) {
    return fail(ErrorCode::negative,
                "{} is driven below 0 at t = {:.13g} by the model itself, which keeps it falling "
                "even where it is 0. Correct the model, or leave out non_negative",
                f.name(compartment), to_double(t));
}

template <class F, class T>
[[gnu::cold, gnu::noinline]] Failure explain_no_series(const F& f, std::size_t compartment,
                                                       const T& t) {
    return fail(ErrorCode::non_finite,
                "{} has no Taylor series at t = {:.13g}, as happens where rhs takes a root of 0, "
                "or a power of it that is not whole, or where exp overflows",
                f.name(compartment), to_double(t))
        .with_remedy({"DormandPrince853", "Take a method such as DormandPrince853"});
}

template <class T>
[[gnu::cold, gnu::noinline]] Failure explain_sliding(const T& t) {
    return fail(
        ErrorCode::step_too_small,
        "at t = {:.13g}, rhs jumps back and forth: on each side of the jump, the slope leads "
        "to the other. Smooth the switch, for example with x / (x + 1) in place of x > 0",
        to_double(t));
}

/// A stable step of an explicit method reaches 2 to 7 times the fastest decay time, and an accurate
/// one far less.
template <class F, class T, std::size_t N>
bool held_back_by_stiffness(const F& f, const Point<T, N>& at, const T& h) {
    return fastest_rate(f, at) * to_double(h) < -0.5;
}

template <class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] Failure explain_exhaustion(const F& f, const Point<T, N>& at,
                                                        const T& h, std::size_t limit,
                                                        const RemedyText* remedy_if_stiff) {
    if (remedy_if_stiff != nullptr && held_back_by_stiffness(f, at, h)) {
        return fail(ErrorCode::stiff,
                    "the limit of {} steps ran out at t = {:.13g}. The problem is stiff: it decays "
                    "at a rate of about {:.2g}, which holds an explicit method to steps of {:.2g}",
                    limit, to_double(at.t), magnitude(fastest_rate(f, at)), magnitude(to_double(h)))
            .with_remedy(*remedy_if_stiff);
    }
    return fail(ErrorCode::limit_reached,
                "the limit of {} steps ran out at t = {:.13g}, with steps of {:.2g}", limit,
                to_double(at.t), magnitude(to_double(h)))
        .with_remedy({"Limits::steps",
                      "Loosen the tolerance, take a method of higher order, or raise "
                      "Limits::steps; if rhs jumps back and forth there, smooth it"});
}

/// `trial` is the rejected result of the shortest step allowed, `h`.
template <class F, class T, std::size_t N>
[[gnu::cold, gnu::noinline]] Failure
explain_standstill(F f, const Point<T, N>& start, const Point<T, N>& at, const T& h,
                   const Vector<T, N>& trial, const Vector<T, N>& weights,
                   const RemedyText* remedy_if_stiff) {

    const Vector<T, N> slope = f(at.t, at.x);
    std::size_t fastest = 0;
    for (std::size_t i = 1; i < at.x.size(); ++i) {
        fastest =
            magnitude(T(slope[i] * weights[i])) > magnitude(T(slope[fastest] * weights[fastest]))
                ? i
                : fastest;
    }
    const std::string name = f.name(fastest);
    const double t = to_double(at.t);
    const double step = magnitude(to_double(h));
    if (magnitude(at.x[fastest]) > 1'000'000 * (1 + largest_magnitude(start.x)) &&
        at.x[fastest] * slope[fastest] * h > 0) {
        return fail(ErrorCode::step_too_small,
                    "{} has grown to {:.3g} at t = {:.13g}, and no step can follow it further: the "
                    "solution seems to have no bound there",
                    name, to_double(at.x[fastest]), t);
    }
    if (const std::size_t bad = first_to_fail(f, at, h, trial);
        bad < at.x.size() && !all_finite(trial)) {
        return fail(ErrorCode::non_finite,
                    "{} stops being finite just after t = {:.13g}, however short the step. {}",
                    f.name(bad), t, non_finite_causes);
    }
    if (remedy_if_stiff != nullptr && held_back_by_stiffness(f, at, h)) {
        return fail(
                   ErrorCode::stiff,
                   "at t = {:.13g} even the shortest step allowed, {:.2g}, is too long for {}: the "
                   "problem is stiff",
                   t, step, name)
            .with_remedy(*remedy_if_stiff);
    }
    if (magnitude(start.t) > 10 * magnitude(T(at.t - start.t)) &&
        magnitude(h) < 8 * epsilon<T>() * magnitude(at.t)) {
        return fail(
            ErrorCode::step_too_small,
            "at t = {:.13g}, {} needs a step below {:.2g}, which times of that size cannot resolve "
            "in this scalar type. Move the span toward 0, loosen the tolerance or use a wider type",
            t, name, step);
    }
    return fail(ErrorCode::step_too_small,
                "at t = {:.13g} even the shortest step allowed, {:.2g}, misses the tolerance; {} "
                "changes fastest. If rhs jumps there, declare a stop; otherwise look for a "
                "singularity, or loosen the tolerance or StepBounds::minimum",
                t, step, name);
}

} // namespace odelith::detail
