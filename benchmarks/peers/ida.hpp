#pragma once

#include "equal_error.hpp"

#include <ida/ida.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

namespace bench {

#ifdef BENCH_SUNDIALS
inline constexpr bool has_ida = true;
#else
inline constexpr bool has_ida = false;
#endif

/// With an analytic Jacobian, and the exact first slope. Its workspace is allocated once, outside
/// the timing. The last equation of a `Case` is algebraic.
template <class Case>
class Ida {
  public:
    /// `checks_all` keeps the algebraic unknown in the error test, as we do.
    Ida(bool fused, bool checks_all) {
        SUNContext_Create({}, &context_);
        y_ = N_VNew_Serial(size, context_);
        N_VEnableFusedOps_Serial(y_, fused ? SUNTRUE : SUNFALSE);
        N_VConst(1, y_);
        slope_ = N_VClone(y_);
        N_VConst(1, slope_);
        memory_ = IDACreate(context_);
        IDAInit(memory_, residual, 0, y_, slope_);
        NV_Ith_S(slope_, size - 1) = 0;
        IDASetId(memory_, slope_);
        IDASetSuppressAlg(memory_, checks_all ? SUNFALSE : SUNTRUE);
        matrix_ = SUNDenseMatrix(size, size, context_);
        solver_ = SUNLinSol_Dense(y_, matrix_, context_);
        IDASetLinearSolver(memory_, solver_, matrix_);
        IDASetJacFn(memory_, jacobian);
        IDASetMaxNumSteps(memory_, 100'000);
#if SUNDIALS_VERSION_MAJOR >= 7
        SUNContext_ClearErrHandlers(context_); // tolerances that are too loose do fail
#endif
    }

    Ida(const Ida&) = delete;
    Ida(Ida&&) = delete;
    Ida& operator=(const Ida&) = delete;
    Ida& operator=(Ida&&) = delete;

    ~Ida() {
        IDAFree(&memory_);
        SUNLinSolFree(solver_);
        SUNMatDestroy(matrix_);
        N_VDestroy(slope_);
        N_VDestroy(y_);
        SUNContext_Free(&context_);
    }

    std::vector<double> solve(double relative, double absolute) {
        std::ranges::copy(Case::start, NV_DATA_S(y_));
        Case::first_slope(NV_DATA_S(slope_));
        IDAReInit(memory_, 0, y_, slope_);
        IDASStolerances(memory_, relative, absolute);
        double t = 0;
        if (IDASolve(memory_, Case::end, &t, y_, slope_, IDA_NORMAL) < 0) {
            return {};
        }
        return {NV_DATA_S(y_), NV_DATA_S(y_) + size};
    }

  private:
    static constexpr auto size = static_cast<sunindextype>(Case::start.size());

    /// A positive result makes IDA try a shorter step.
    static int residual(double /*t*/, N_Vector y, N_Vector slope, N_Vector result, void* /*data*/) {
        const bool defined = Case::rhs(NV_DATA_S(y), NV_DATA_S(result));
        for (sunindextype i = 0; i + 1 < size; ++i) {
            NV_Ith_S(result, i) -= NV_Ith_S(slope, i);
        }
        return defined ? 0 : 1;
    }

    /// IDA has cleared the matrix.
    static int jacobian(double /*t*/, double shift, N_Vector y, N_Vector, N_Vector,
                        SUNMatrix matrix, void*, N_Vector, N_Vector, N_Vector) {
        Case::jacobian(NV_DATA_S(y), [&](sunindextype i, sunindextype j, double x) {
            SM_ELEMENT_D(matrix, i, j) += x;
        });
        for (sunindextype i = 0; i + 1 < size; ++i) {
            SM_ELEMENT_D(matrix, i, i) -= shift;
        }
        return 0;
    }

    SUNContext context_ = nullptr;
    N_Vector y_ = nullptr;
    N_Vector slope_ = nullptr;
    SUNMatrix matrix_ = nullptr;
    SUNLinearSolver solver_ = nullptr;
    void* memory_ = nullptr;
};

template <class Case>
ToleranceSolver ida_solver(bool fused, bool checks_all) {
    return [ida = std::make_shared<Ida<Case>>(fused, checks_all)](
               double relative, double absolute) { return ida->solve(relative, absolute); };
}

} // namespace bench
