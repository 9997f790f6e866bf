#include "age_model.hpp"
#include "race.hpp"

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;
using Problem = ode::Problem<bench::AgeSir>;

/// The model's derivatives, for CVODES.
class Linear {
  public:
    static constexpr std::size_t n = bench::AgeSir::groups;
    static constexpr std::size_t size = 3 * n;

    static void slope(const Problem& problem, const double* y, double* dy) {
        bench::AgeSir::State<double> x{};
        std::copy_n(y, n, x.S.begin());
        std::copy_n(y + n, n, x.I.begin());
        store(problem.model.rhs(0.0, x, problem.parameters), dy);
    }

    Linear(const Problem& problem, const double* y)
        : problem_(&problem), y_(y), met_(problem.model.exposure(shed(y))) {}

    void along(const double* s, double* out) const { flows(s, shed(s), out); }

    void along(const double* s, std::size_t parameter, double* out) const {
        const std::size_t a = parameter % n;
        ByAge more_shed = shed(s);
        if (parameter / n == 1) {
            more_shed[a] += y_[n + a];
        }
        flows(s, more_shed, out);
        if (parameter / n == 0) {
            out[a] -= met_[a] * y_[a];
            out[n + a] += met_[a] * y_[a];
        } else if (parameter / n == 2) {
            out[n + a] -= y_[n + a];
            out[(2 * n) + a] += y_[n + a];
        }
    }

  private:
    using ByAge = bench::AgeSir::ByAge<double>;

    static void store(const bench::AgeSir::State<double>& x, double* out) {
        std::ranges::copy(x.S, out);
        std::ranges::copy(x.I, out + n);
        std::ranges::copy(x.R, out + (2 * n));
    }

    [[nodiscard]] ByAge shed(const double* y) const {
        ByAge found{};
        for (std::size_t a = 0; a < n; ++a) {
            found[a] = problem_->parameters.infectivity[a] * y[n + a];
        }
        return found;
    }

    void flows(const double* s, const ByAge& more_shed, double* out) const {
        const auto& p = problem_->parameters;
        const ByAge more_met = problem_->model.exposure(more_shed);
        bench::AgeSir::State<double> change{};
        for (std::size_t a = 0; a < n; ++a) {
            change.S[a] = -p.susceptibility[a] * ((more_met[a] * y_[a]) + (met_[a] * s[a]));
            change.R[a] = p.recovery[a] * s[n + a];
            change.I[a] = -change.S[a] - change.R[a];
        }
        store(change, out);
    }

    const Problem* problem_;
    const double* y_;
    ByAge met_;
};

void race(std::size_t count) {
    bench::Task<Problem> task{bench::AgeSir::outbreak(), {}, {30, 60, 90, 120, 150}};
    for (std::size_t j = 0; j < count; ++j) {
        task.chosen.push_back(((2 * j) + 1) * 30 / (2 * count)); // spread over kinds and ages
    }
    const auto eighth_order = bench::odelith_sensitivities(task, ode::DormandPrince853{});
    const bench::Goal goal = bench::sensitivity_goal(
        fmt::format("age/{}", count), Linear::size, eighth_order(1e-13, 1e-18),
        bench::Cvodes<Problem, Linear>(task, {}).solve(1e-13, 1e-18), {1e-2, 1e-4, 1e-6});

    std::vector<std::string> ours;
    std::vector<std::string> peers;
    goal.enter(ours, "default", bench::odelith_sensitivities(task));
    goal.enter(ours, "Tsitouras5", bench::odelith_sensitivities(task, ode::Tsitouras5{}));
    goal.enter(ours, "DormandPrince853", eighth_order);
    bench::enter_cvodes<Linear>(goal, peers, task, false);
    bench::enter_cvodes<Linear>(goal, peers, task, true);
    bench::compare({fmt::format("Age model, {} sensitivities to error 1e-6", count),
                    bench::cvodes_name, ours, peers, 4, 0});
}

void define() {
    race(3);
    race(10);
    race(30);
}

const bench::Suite suite(define);

} // namespace
