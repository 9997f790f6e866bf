// VariableAdams on the Pleiades, against CVODE's Adams with fixed-point iteration.
#include "cvode.hpp"
#include "odelith_solver.hpp"

#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>
#include <support/orbits.hpp>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <memory>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;
using support::Pleiades;
using support::pleiades;

/// Its workspace is allocated once, outside the timing. It calls the same `rhs` as we do.
class CvodeAdams {
  public:
    /// `fused` turns on SUNDIALS' fused vector operations, and `anderson` is the depth of
    /// Anderson's acceleration.
    CvodeAdams(bool fused, int anderson) {
        SUNContext_Create({}, &context_);
        y_ = N_VNew_Serial(support::pleiades_end.size(), context_);
        N_VEnableFusedOps_Serial(y_, fused ? SUNTRUE : SUNFALSE);
        N_VConst(0, y_);
        memory_ = CVodeCreate(CV_ADAMS, context_);
        CVodeInit(memory_, slope, 0, y_);
        solver_ = SUNNonlinSol_FixedPoint(y_, anderson, context_);
        CVodeSetNonlinearSolver(memory_, solver_);
        CVodeSetMaxNumSteps(memory_, 100'000);
        CVodeSetMaxHnilWarns(memory_, -1); // at loose tolerances, stars collide
#if SUNDIALS_VERSION_MAJOR >= 7
        SUNContext_ClearErrHandlers(context_);
#endif
    }

    CvodeAdams(const CvodeAdams&) = delete;
    CvodeAdams(CvodeAdams&&) = delete;
    CvodeAdams& operator=(const CvodeAdams&) = delete;
    CvodeAdams& operator=(CvodeAdams&&) = delete;

    ~CvodeAdams() {
        CVodeFree(&memory_);
        SUNNonlinSolFree(solver_);
        N_VDestroy(y_);
        SUNContext_Free(&context_);
    }

    std::vector<double> solve(double relative, double absolute, std::size_t& evaluations) {
        std::ranges::copy(ode::flatten(pleiades.initial), NV_DATA_S(y_));
        CVodeReInit(memory_, 0, y_);
        CVodeSStolerances(memory_, relative, absolute);
        double t = 0;
        if (CVode(memory_, pleiades.span.end, y_, &t, CV_NORMAL) < 0) {
            return {};
        }
        long count = 0;
        CVodeGetNumRhsEvals(memory_, &count);
        evaluations = static_cast<std::size_t>(count);
        return {NV_DATA_S(y_), NV_DATA_S(y_) + NV_LENGTH_S(y_)};
    }

  private:
    static int slope(double t, N_Vector y, N_Vector dy, void* /*data*/) {
        Pleiades::State<double> x{};
        std::memcpy(&x, NV_DATA_S(y), sizeof(x));
        const auto change = Pleiades::rhs<double>(t, x, {});
        std::memcpy(NV_DATA_S(dy), &change, sizeof(change));
        return 0;
    }

    SUNContext context_ = nullptr;
    N_Vector y_ = nullptr;
    SUNNonlinearSolver solver_ = nullptr;
    void* memory_ = nullptr;
};

template <class Method>
std::vector<double> solve_by(double relative, double absolute, std::size_t& evaluations) {
    const auto result = ode::try_solve(bench::opaque(pleiades), Method{},
                                       ode::Tolerance{relative, absolute}, ode::final_state);
    evaluations = result.statistics().evaluations;
    return result.ok() ? bench::values(ode::flatten(result.value())) : std::vector<double>();
}

/// The settings of one solver that meet a goal, each with the evaluations of its last run.
struct Entrants {
    std::vector<std::string> names;
    std::vector<std::shared_ptr<std::size_t>> counts;

    template <class Solve>
    void enter(bench::Goal goal, const std::string& name, Solve solve) {
        for (const double share : {1.0, 1e-2}) {
            goal.absolute_shares = {share};
            const auto count = std::make_shared<std::size_t>(0);
            goal.enter(names, name, [=](double relative, double absolute) {
                return solve(relative, absolute, *count);
            });
            counts.resize(names.size(), count);
        }
    }

    [[nodiscard]] double seconds() const {
        return bench::seconds(*std::ranges::min_element(names, {}, bench::seconds));
    }

    [[nodiscard]] double fewest() const {
        return static_cast<double>(
            **std::ranges::min_element(counts, {}, [](const auto& count) { return *count; }));
    }
};

void race(double error) {
    const std::vector<double> exact = bench::values(support::pleiades_end);
    const bench::Goal goal{fmt::format("pleiades-adams/{:.0e}", error),
                           exact,
                           error,
                           {},
                           std::vector<double>(exact.size(), 1)};
    if (!bench::wanted(goal.name)) {
        return;
    }
    Entrants ours;
    ours.enter(goal, "VariableAdams", solve_by<ode::VariableAdams>);
    const auto against = [&](const std::string& name, const Entrants& peer, double target) {
        const std::string work = fmt::format("pleiades to {:.0e}, VariableAdams", error);
        bench::compare({work, name, ours.names, peer.names, target, 0});
        if (!ours.names.empty() && !peer.names.empty()) {
            bench::note(ours.names.front(), [=] {
                const double ratio = ours.fewest() / peer.fewest();
                return fmt::format("{}: {} evaluations, {:.2f} times the {} of {}{}", work,
                                   ours.fewest(), ratio, peer.fewest(), name,
                                   target == 0   ? ""
                                   : ratio > 1.2 ? "; missed the target of 1.2"
                                                 : "; the target is 1.2");
            });
        }
    };
    if constexpr (bench::has_cvode) {
        Entrants cvode;
        const auto enter = [&](const std::string& name, bool fused, int anderson) {
            cvode.enter(goal, name,
                        [peer = std::make_shared<CvodeAdams>(fused, anderson)](
                            double relative, double absolute, std::size_t& evaluations) {
                            return peer->solve(relative, absolute, evaluations);
                        });
        };
        enter("CVODE", false, 0);
        enter("CVODE,fused", true, 0);
        enter("CVODE,fused,Anderson", true, 1);
        against("CVODE " SUNDIALS_VERSION ", Adams", cvode, 1.5);
    }
    Entrants pair;
    pair.enter(goal, "DormandPrince853", solve_by<ode::DormandPrince853>);
    against("our DormandPrince853", pair, 0);
    if (!ours.names.empty() && !pair.names.empty()) {
        bench::note(ours.names.front(), [=] {
            return fmt::format("    The two would be level if rhs took {:.0f} ns longer",
                               1e9 * (ours.seconds() - pair.seconds()) /
                                   (pair.fewest() - ours.fewest()));
        });
    }
}

void define() {
    for (const double error : {1e-3, 1e-5, 1e-7, 1e-9}) {
        race(error);
    }
}

const bench::Suite suite(define);

} // namespace
