#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/flow_changes.hpp>
#include <odelith/methods/patankar/amounts.hpp>

#include <cstddef>

namespace odelith::detail {

/// Finds a flow that would take its source below 0, as a constant harvest does. A Patankar step
/// would hold that source just above 0, which is not the model's solution.
template <class T, std::size_t N>
class DrainCheck {
    using X = Vector<T, N>;

  public:
    /// Tries each compartment empty that `outflow` would empty in two steps. Not one, as the method
    /// lags behind such a flow.
    template <class F>
    Failure operator()(F& f, const T& t, const X& x, const X& outflow, const T& h) {
        if (passed_at_.size() != x.size()) {
            passed_at_ = X::zeros(x.size());
        }
        for (std::size_t j = 0; j < x.size(); ++j) {
            // The loss for each unit of content grows without bound if a flow does not stop.
            if (2 * h * outflow[j] > x[j] && outflow[j] > T(1.01) * passed_at_[j] * x[j])
                [[unlikely]] {
                if (Failure failure = try_empty(f, t, x, j)) {
                    return failure;
                }
                passed_at_[j] = x[j] > least_content<T>() ? T(outflow[j] / x[j]) : T(0);
            }
        }
        return {};
    }

  private:
    template <class F>
    [[gnu::noinline]] static Failure try_empty(F& f, const T& t, X x, std::size_t j) {
        x[j] = 0;
        if (!(f(t, x)[j] < 0)) {
            return {};
        }
        const typename F::State& state = f.fields_of(x);
        const CompartmentFinder<typename F::State> finder(state);
        Failure failure;
        for_each_flow(
            f.model(), f.window().confine(t), state, f.parameters(),
            [&](const FlowName& name, const auto& from, const auto& to, const T& amount) {
                const T* const source =
                    (amount < 0 ? consumed_by(to, from) : consumed_by(from, to)).source;
                if (!failure && source != nullptr && amount != 0 && finder.index(source) == j) {
                    failure = fail(ErrorCode::negative,
                                   "the flow \"{}\" would take {} below 0 near t = {:.13g}, since "
                                   "it is still {:.3g} when that is empty. A Patankar method needs "
                                   "each flow to stop as its source empties",
                                   name.text, f.name(j), to_double(t), to_double(amount));
                }
            });
        return failure;
    }

    X passed_at_{}; ///< For each compartment, the loss for each unit when it was last tried.
};

} // namespace odelith::detail
