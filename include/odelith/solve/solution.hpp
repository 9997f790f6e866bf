#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/field_lookup.hpp>
#include <odelith/core/model.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/statistics.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/solve/diagnosis.hpp>
#include <odelith/solve/input_checks.hpp>
#include <odelith/solve/interpolator.hpp>
#include <odelith/solve/interventions.hpp>
#include <odelith/solve/run_access.hpp>
#include <odelith/solve/sample.hpp>

#include <range/v3/view/subrange.hpp>
#include <range/v3/view/transform.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

/// What an action or an event has done to one parameter, by its flattened index.
struct ParameterChange {
    std::size_t first_sample = 0;
    std::size_t parameter = 0;
    double value = 0;
};

template <class State>
struct Trajectory {
    std::vector<Sample<State>> samples;
    std::vector<Occurrence<State>> events;
    Statistics statistics;
    std::shared_ptr<const Interpolator<State>> interpolator; ///< Null if steps were left out.
    Warnings warnings;
    std::vector<ParameterChange> parameter_changes{};
};

} // namespace detail

/// A trajectory: a random-access range of `Sample`s. Its type does not depend on the method.
template <class M, Real T = double>
class Solution {
  public:
    using Model = M;
    using Scalar = T;
    using State = StateOf<M, T>;
    using value_type = Sample<State>;
    using const_iterator = typename std::vector<value_type>::const_iterator;
    using iterator = const_iterator;

    Solution() = default;
    explicit Solution(detail::Trajectory<State> trajectory) : run_(std::move(trajectory)) {}

    [[nodiscard]] std::size_t size() const { return run_.samples.size(); }
    [[nodiscard]] bool empty() const { return run_.samples.empty(); }
    [[nodiscard]] const_iterator begin() const { return run_.samples.begin(); }
    [[nodiscard]] const_iterator end() const { return run_.samples.end(); }
    [[nodiscard]] const value_type* data() const { return run_.samples.data(); }
    [[nodiscard]] const value_type& operator[](std::size_t i) const { return run_.samples[i]; }

    template <std::floating_point Time>
    [[nodiscard,
      deprecated("odelith: run[i] is sample number i; for the state at a time, write run(t)")]]
    const value_type& operator[](Time i) const {
        if (!(i >= 0 && i < static_cast<Time>(size()) && i == std::floor(i))) {
            detail::raise(
                ErrorCode::invalid_input,
                "run[{0}] asks for sample number {0}, but there is none; for the state at "
                "that time, write run({0})",
                detail::to_double(i));
        }
        return run_.samples[static_cast<std::size_t>(i)];
    }

    [[nodiscard]] const value_type& front() const { return nonempty().front(); }
    [[nodiscard]] const value_type& back() const { return nonempty().back(); }
    [[nodiscard]] const Statistics& statistics() const { return run_.statistics; }

    /// Reasons to doubt the run.
    [[nodiscard]] const std::vector<Warning>& warnings() const& { return run_.warnings.list(); }
    [[nodiscard]] std::vector<Warning> warnings() && { return run_.warnings.list(); }

    /// False if only chosen times were kept, so that `operator()` knows no others.
    [[nodiscard]] bool interpolates() const { return run_.interpolator != nullptr; }

    /// Each firing of an event, in the order of the run.
    [[nodiscard]] const std::vector<Occurrence<State>>& events() const& { return run_.events; }
    [[nodiscard]] std::vector<Occurrence<State>> events() && { return std::move(run_.events); }

    /// The state at any time of the run, to the accuracy of the method. At a jump it is the new
    /// one.
    State operator()(const T& time) const {
        const Span<T> span{front().t, back().t};
        const T t = detail::snap_to(span, time);
        detail::check_inside(span, t, "the time").raise_if_any();
        const auto after = std::partition_point(begin(), end(), [&](const value_type& sample) {
            return !detail::precedes(span, t, sample.t);
        });
        const auto before = std::prev(after);
        if (before->t == t) {
            return before->x;
        }
        if (!run_.interpolator) {
            detail::raise(ErrorCode::invalid_time,
                          "the time {} is not among those that at(times) kept; add it to them, or "
                          "solve without at(times)",
                          detail::to_double(t));
        }
        const auto x = run_.interpolator->between(static_cast<std::size_t>(before - begin()),
                                                  *before, *after, t);
        if (!detail::all_finite(x)) {
            detail::non_finite_between(detail::PointOf<State>{t, x}, before->x).raise_if_any();
        }
        return unflatten(x, before->x);
    }

    /// A view of one compartment, by a name such as "humans.I[2]".
    [[nodiscard]] auto column(std::string_view name) const& {
        if constexpr (detail::RunTimeSized<State>) {
            return column(detail::selector(name, front().x));
        } else {
            return column(detail::FieldAt{field_index<State>(name)});
        }
    }

    /// A view of a member pointer or any other function of the state.
    template <std::invocable<const State&> Select>
    [[nodiscard]] auto column(Select select) const& {
        return view([select](const value_type& sample) { return std::invoke(select, sample.x); });
    }

    [[nodiscard]] auto times() const& {
        return view([](const value_type& sample) { return sample.t; });
    }

    // A compiler shows the line of a deleted function, and with it the comment.
    template <std::integral Position>
    void column(Position) const& = delete; // give the compartment's name instead
    template <class Select>
    void column(Select) const&& = delete; // the view would dangle: name the solution first
    void times() const&& = delete;        // the view would dangle: name the solution first

  private:
    friend detail::RunAccess;

    template <class Read>
    [[nodiscard]] auto view(Read read) const {
        return ranges::transform_view(ranges::subrange<const_iterator>(begin(), end()),
                                      std::move(read));
    }

    [[nodiscard]] const std::vector<value_type>& nonempty() const {
        if (empty()) {
            detail::raise(ErrorCode::invalid_time, "the solution holds no samples");
        }
        return run_.samples;
    }

    detail::Trajectory<State> run_;
};

} // namespace odelith
