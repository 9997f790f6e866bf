#pragma once

#include "equal_error.hpp"

#include <arkode/arkode_arkstep.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <algorithm>
#include <memory>
#include <vector>

namespace bench {

// SUNDIALS 7.1 renamed these.
namespace ark {
#if (100 * SUNDIALS_VERSION_MAJOR) + SUNDIALS_VERSION_MINOR >= 701
inline const auto set_linear_solver = ARKodeSetLinearSolver;
inline const auto set_jacobian = ARKodeSetJacFn;
inline const auto set_max_steps = ARKodeSetMaxNumSteps;
inline const auto set_warnings = ARKodeSetMaxHnilWarns;
inline const auto set_predictor = ARKodeSetPredictorMethod;
inline const auto set_iterations = ARKodeSetMaxNonlinIters;
inline const auto set_jacobian_interval = ARKodeSetJacEvalFrequency;
inline const auto set_factor_interval = ARKodeSetLSetupFrequency;
inline const auto set_deduce_slopes = ARKodeSetDeduceImplicitRhs;
inline const auto set_tolerances = ARKodeSStolerances;
inline const auto set_stop = ARKodeSetStopTime;
inline const auto evolve = ARKodeEvolve;
inline const auto release = ARKodeFree;
#else
inline const auto set_linear_solver = ARKStepSetLinearSolver;
inline const auto set_jacobian = ARKStepSetJacFn;
inline const auto set_max_steps = ARKStepSetMaxNumSteps;
inline const auto set_warnings = ARKStepSetMaxHnilWarns;
inline const auto set_predictor = ARKStepSetPredictorMethod;
inline const auto set_iterations = ARKStepSetMaxNonlinIters;
inline const auto set_jacobian_interval = ARKStepSetJacEvalFrequency;
inline const auto set_factor_interval = ARKStepSetLSetupFrequency;
inline const auto set_deduce_slopes = ARKStepSetDeduceImplicitRhs;
inline const auto set_tolerances = ARKStepSStolerances;
inline const auto set_stop = ARKStepSetStopTime;
inline const auto evolve = ARKStepEvolve;
inline const auto release = ARKStepFree;
#endif
} // namespace ark

struct ArkodeSettings {
    /// A new Jacobian in each step, more iterations, and slopes from the stages' equations.
    bool tuned = false;
    bool fused = false; ///< SUNDIALS' fused vector operations.
};

/// One of ARKODE's diagonally implicit tableaus, with an analytic Jacobian. Its workspace is
/// allocated once, outside the timing. A `Case` is as in stiff_peers.hpp.
template <class Case>
class Arkode {
  public:
    Arkode(ARKODE_DIRKTableID table, const ArkodeSettings& settings) {
        SUNContext_Create({}, &context_);
        y_ = N_VNew_Serial(size, context_);
        N_VEnableFusedOps_Serial(y_, settings.fused ? SUNTRUE : SUNFALSE);
        N_VConst(0, y_);
        memory_ = ARKStepCreate(nullptr, slope, 0, y_, context_);
        ARKStepSetTableNum(memory_, table, ARKODE_ERK_NONE);
        matrix_ = SUNDenseMatrix(size, size, context_);
        solver_ = SUNLinSol_Dense(y_, matrix_, context_);
        ark::set_linear_solver(memory_, solver_, matrix_);
        ark::set_jacobian(memory_, jacobian);
        ark::set_max_steps(memory_, 100'000);
        ark::set_warnings(memory_, -1);
        ark::set_predictor(memory_, 1); // of highest order, which is the fastest here
        if (settings.tuned) {
            ark::set_iterations(memory_, 8);
            ark::set_jacobian_interval(memory_, 1);
            ark::set_factor_interval(memory_, 1);
            ark::set_deduce_slopes(memory_, SUNTRUE);
        }
#if SUNDIALS_VERSION_MAJOR >= 7
        SUNContext_ClearErrHandlers(context_); // tolerances that are too loose do fail
#endif
    }

    Arkode(const Arkode&) = delete;
    Arkode(Arkode&&) = delete;
    Arkode& operator=(const Arkode&) = delete;
    Arkode& operator=(Arkode&&) = delete;

    ~Arkode() {
        ark::release(&memory_);
        SUNLinSolFree(solver_);
        SUNMatDestroy(matrix_);
        N_VDestroy(y_);
        SUNContext_Free(&context_);
    }

    std::vector<double> solve(double relative, double absolute) {
        std::ranges::copy(Case::start, NV_DATA_S(y_));
        ARKStepReInit(memory_, nullptr, slope, 0, y_);
        ark::set_tolerances(memory_, relative, absolute);
        ark::set_stop(memory_, Case::end);
        double t = 0;
        if (ark::evolve(memory_, Case::end, y_, &t, ARK_NORMAL) < 0) {
            return {};
        }
        return {NV_DATA_S(y_), NV_DATA_S(y_) + size};
    }

  private:
    static constexpr auto size = static_cast<sunindextype>(Case::start.size());

    static int slope(double /*t*/, N_Vector y, N_Vector dy, void* /*data*/) {
        Case::slope(NV_DATA_S(y), NV_DATA_S(dy));
        return 0;
    }

    /// ARKODE has cleared the matrix.
    static int jacobian(double /*t*/, N_Vector y, N_Vector /*dy*/, SUNMatrix matrix, void* /*data*/,
                        N_Vector, N_Vector, N_Vector) {
        Case::jacobian(NV_DATA_S(y),
                       [&](int i, int j, double x) { SM_ELEMENT_D(matrix, i, j) = x; });
        return 0;
    }

    SUNContext context_ = nullptr;
    N_Vector y_ = nullptr;
    SUNMatrix matrix_ = nullptr;
    SUNLinearSolver solver_ = nullptr;
    void* memory_ = nullptr;
};

template <class Case>
ToleranceSolver arkode_solver(ARKODE_DIRKTableID table, const ArkodeSettings& settings) {
    return [arkode = std::make_shared<Arkode<Case>>(table, settings)](
               double relative, double absolute) { return arkode->solve(relative, absolute); };
}

} // namespace bench
