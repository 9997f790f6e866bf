#pragma once

#include <odelith/core/system.hpp>
#include <odelith/solve/interventions.hpp>

#include <cstddef>
#include <utility>

namespace odelith::detail {

/// Lets a user's stepper step only the model inside a `SensitivitySystem`. Cases are summed by
/// Gauss's rule over shorter steps.
template <class Method, bool CountsCases>
struct InnerSteps {
    static constexpr int order = Method::order;

    Method method;

    template <class F, std::size_t N>
    Vector<double, N> step(F& f, const double& t, const Vector<double, N>& flat,
                           const double& h) const {
        const auto& system = f.model();
        const auto parameters = system.half(f.parameters(), 0);
        using Solved = typename F::Model::Solved;
        typename F::State x = f.fields_of(flat);
        RhsBuffers<Solved, double> buffers(x.state);
        System<Solved, double> inner(*system.model, parameters, f.window(), {}, buffers);
        const auto after = [&](double length) {
            return unflatten(method.step(inner, t, flatten(x.state), length), x.state);
        };
        if constexpr (CountsCases) {
            constexpr double offset = 0.3872983346207417; // sqrt(0.15)
            for (const auto& [share, weight] :
                 {std::pair(0.5 - offset, 5.0 / 18), {0.5, 8.0 / 18}, {0.5 + offset, 5.0 / 18}}) {
                const auto state = after(share * h);
                x.cases +=
                    weight * h * call_with_some(*system.rate, t + (share * h), state, parameters);
            }
        }
        x.state = after(h);
        return flatten(x);
    }
};

} // namespace odelith::detail
