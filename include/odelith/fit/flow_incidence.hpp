#pragma once

#include <odelith/core/model.hpp>
#include <odelith/core/with_past.hpp>

#include <memory>
#include <string>

namespace odelith::detail {

/// What `incidence` makes of a flow's name.
struct FlowIncidence {
    std::string flow;
};

/// The sum of the flows of one name, in any scalar that the model has them in.
template <class M>
struct FlowRate {
    std::shared_ptr<const M> model; ///< A fit may outlive the problem that it was given.
    std::string flow;

    template <class T>
        requires HasFlows<M, T>
    T operator()(const T& t, const StateOf<M, T>& x, const ParametersOf<M, T>& p) const {
        return sum_in(*model, t, x, p);
    }

    template <class Past>
        requires FlowsTakePast<M, double>
    double operator()(double t, const StateOf<M>& x, const ParametersOf<M>& p,
                      const Past& past) const {
        return sum_in(with_past(*model, past), t, x, p);
    }

  private:
    template <class Own, class T>
    T sum_in(const Own& own, const T& t, const StateOf<M, T>& x,
             const ParametersOf<M, T>& p) const {
        T sum(0);
        for_each_flow(own, t, x, p,
                      [&](const FlowName& name, const auto&, const auto&, const T& amount) {
                          if (name.is(flow)) {
                              sum = sum + amount;
                          }
                      });
        return sum;
    }
};

} // namespace odelith::detail
