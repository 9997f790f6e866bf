#include "stiff_peers.hpp"

#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/rosenbrock4.hpp>
#include <boost/numeric/odeint/stepper/rosenbrock4_controller.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace bench {

template <class Case>
std::vector<double> with_rosenbrock4(double relative, double absolute) {
    namespace odeint = boost::numeric::odeint;
    using Stepper = odeint::rosenbrock4<double>;
    using State = Stepper::state_type;
    const auto start = Case::start;
    State y(start.size());
    std::copy(start.begin(), start.end(), y.begin());
    const auto f = [](const State& x, State& dx, double /*t*/) {
        Case::slope(x.data().begin(), dx.data().begin());
    };
    const auto jacobian = [](const State& x, Stepper::matrix_type& matrix, double /*t*/,
                             State& by_time) {
        matrix.clear();
        by_time.clear();
        Case::jacobian(x.data().begin(),
                       [&](std::size_t i, std::size_t j, double value) { matrix(i, j) = value; });
    };
    try {
        odeint::integrate_adaptive(odeint::rosenbrock4_controller<Stepper>(absolute, relative),
                                   std::pair(f, jacobian), y, 0.0, Case::end, 1e-6);
    } catch (const odeint::odeint_error&) {
        return {};
    }
    return {y.begin(), y.end()};
}

template std::vector<double> with_rosenbrock4<RobertsonPeer>(double, double);
template std::vector<double> with_rosenbrock4<TwoPathwayPeer>(double, double);

} // namespace bench
