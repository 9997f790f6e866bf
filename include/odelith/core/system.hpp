#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/model.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/rhs_buffers.hpp>
#include <odelith/core/statistics.hpp>
#include <odelith/platform/instruction_set.hpp>

#include <cstddef>
#include <limits>
#include <string>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// The times at which `rhs` may be called. Rounding can put `t + h` just outside the span, where
/// a model may be undefined, so such a time is pulled back in. A method that means to look
/// further out is left to do so.
template <class T>
struct Window {
    T earliest{};
    T latest{};
    T slack{};

    constexpr T confine(const T& t) const {
        return where(t > latest && t <= latest + slack, latest,
                     where(t < earliest && t >= earliest - slack, earliest, t));
    }
};

template <Real T>
constexpr Window<T> window_of(const Span<T>& span) {
    return {.earliest = min(span.start, span.end),
            .latest = max(span.start, span.end),
            .slack = 16 * epsilon<T>() * time_scale(span)};
}

template <class T, std::size_t N>
constexpr Vector<T, N> floored(const Vector<T, N>& x) {
    return Vector<T, N>::generate(x.size(),
                                  [&](std::size_t i) -> T { return x[i] < 0 ? T(0) : x[i]; });
}

struct Sparsity;
class Warnings;

/// A model with its parameters, as the function f(t, x) on flat vectors that steppers call.
/// With `Floored`, the model sees 0 in place of a negative compartment.
template <class M, class T, bool Floored = false>
class System {
  public:
    using Model = M;
    using Scalar = T;
    using State = StateOf<M, T>;
    using Parameters = ParametersOf<M, T>;
    static constexpr bool is_buffered = NeedsBuffers<M, T>;
    static constexpr bool is_large = field_count<State> > largest_inline_matrix;

    constexpr System(const M& model, const Parameters& parameters, const Window<T>& window,
                     const Statistics& work = {})
        : model_(&model), parameters_(&parameters), window_(window), work_(work) {
        static_assert(!is_buffered);
    }

    constexpr System(const M& model, const Parameters& parameters, const Window<T>& window,
                     const Statistics& work, [[maybe_unused]] RhsBuffers<M, T>& buffers)
        : model_(&model), parameters_(&parameters), window_(window), work_(work) {
        if constexpr (is_buffered) {
            buffers_ = &buffers;
        }
    }

    /// If `rhs` changes a size, this is NaN, and the buffers say why.
    constexpr Flat<State> operator()(const T& t, const Flat<State>& x) {
        ++work_.evaluations;
        if constexpr (is_erased<M>) {
            auto slope = unset_vector<T, dynamic>(x.size());
            model_->for_size(x.size()).evaluate(slope.begin(), window_.confine(t),
                                                admitted(x).begin(), *parameters_, *buffers_);
            return slope;
        } else if constexpr (is_buffered) {
            assign(buffers_->x, admitted(x));
            return buffers_->evaluate(*model_, window_.confine(t), *parameters_)
                       ? flatten(buffers_->change)
                       : Flat<State>::constant(x.size(),
                                               std::numeric_limits<RealOf<T>>::quiet_NaN());
        } else {
            if constexpr (DefinedByFlows<M, T> && !Real<T> && ChecksFirst<M, State>) {
                if (!std::is_constant_evaluated()) {
                    return flat_slope_from_flows(*model_, window_.confine(t),
                                                 unflatten<State>(admitted(x)), *parameters_);
                }
            }
            return flatten(
                slope_of(*model_, window_.confine(t), unflatten<State>(admitted(x)), *parameters_));
        }
    }

    /// The fields of `x`. With run-time sizes they last until the system is next used.
    [[nodiscard]] constexpr decltype(auto) fields_of(const Flat<State>& x) const {
        if constexpr (is_buffered) {
            assign(buffers_->x, x);
            return std::as_const(buffers_->x);
        } else {
            return unflatten<State>(x);
        }
    }

    [[nodiscard]] std::string name(std::size_t compartment) const {
        if constexpr (is_buffered) {
            return field_name(buffers_->x, compartment);
        } else {
            return field_name<State>(compartment);
        }
    }

    /// The state as the model sees it.
    static constexpr decltype(auto) admitted(const Flat<State>& x) {
        if constexpr (Floored) {
            return floored(x);
        } else {
            return x;
        }
    }

    [[nodiscard]] constexpr const M& model() const { return *model_; }
    [[nodiscard]] constexpr const Parameters& parameters() const { return *parameters_; }
    [[nodiscard]] constexpr const Window<T>& window() const { return window_; }
    [[nodiscard]] constexpr Statistics& work() { return work_; }
    [[nodiscard]] RhsBuffers<M, T>& buffers() const { return *buffers_; }

    /// Where a stepper may leave a warning. It may be null.
    [[nodiscard]] constexpr Warnings* warnings() const { return warnings_; }
    constexpr void warn_in(Warnings& place) { warnings_ = &place; }

    /// Where the implicit steps of a large model keep its Jacobian's pattern. It may be null.
    [[nodiscard]] constexpr Sparsity* sparsity() const
        requires is_large
    {
        return sparsity_;
    }
    constexpr void keep_sparsity_in(Sparsity& place)
        requires is_large
    {
        sparsity_ = &place;
    }

  private:
    struct NoBuffers {};
    struct NoSparsity {};

    const M* model_;
    const Parameters* parameters_;
    Window<T> window_;
    Statistics work_;
    Warnings* warnings_ = nullptr;
    [[no_unique_address]] std::conditional_t<is_buffered, RhsBuffers<M, T>*, NoBuffers> buffers_{};
    [[no_unique_address]] std::conditional_t<is_large, Sparsity*, NoSparsity> sparsity_{};
};

} // namespace odelith::detail
