#pragma once

#include "task.hpp"

#include <odelith/model.hpp>

#include <cvodes/cvodes.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace bench {

struct CvodesSetup {
    bool stiff = false; ///< BDF with Newton's method; else Adams with fixed-point iteration.
    bool staggered = false;
    bool fused = false; ///< SUNDIALS' fused vector operations.
};

/// Forward sensitivities under error control. The workspace is allocated once, outside the timing.
/// `Linear(problem, y)` is the analytic derivative of the slope at y: `along(s, out)` sets `out` to
/// the Jacobian times s, and `along(s, parameter, out)` adds the derivative by that parameter.
template <class Problem, class Linear>
class Cvodes {
  public:
    Cvodes(const Task<Problem>& task, CvodesSetup setup)
        : task_(task), corrector_(setup.staggered ? CV_STAGGERED : CV_SIMULTANEOUS) {
        SUNContext_Create({}, &context_);
        y_ = N_VNew_Serial(size, context_);
        N_VEnableFusedOps_Serial(y_, setup.fused ? SUNTRUE : SUNFALSE);
        s_ = N_VCloneVectorArray(count(), y_);
        restart();
        memory_ = CVodeCreate(setup.stiff ? CV_BDF : CV_ADAMS, context_);
        CVodeInit(memory_, slope, 0, y_);
        CVodeSetUserData(memory_, &task_);
        CVodeSetMaxNumSteps(memory_, 5000);
        CVodeSensInit(memory_, count(), corrector_, sensitivity_slopes, s_);
        CVodeSetSensErrCon(memory_, SUNTRUE);
        const auto parameters = odelith::flatten(task.problem.parameters);
        for (const std::size_t place : task.chosen) {
            values_.push_back(parameters[place]);
        }
        CVodeSetSensParams(memory_, nullptr, values_.data(), nullptr);
        if (setup.stiff) {
            use_newton();
        } else {
            use_fixed_point();
        }
        silence();
    }

    Cvodes(const Cvodes&) = delete;
    Cvodes(Cvodes&&) = delete;
    Cvodes& operator=(const Cvodes&) = delete;
    Cvodes& operator=(Cvodes&&) = delete;

    ~Cvodes() {
        CVodeFree(&memory_);
        SUNNonlinSolFree(iteration_);
        SUNNonlinSolFree(sensitivity_iteration_);
        SUNLinSolFree(solver_);
        SUNMatDestroy(matrix_);
        N_VDestroyVectorArray(s_, count());
        N_VDestroy(y_);
        SUNContext_Free(&context_);
    }

    std::vector<double> solve(double relative, double absolute) {
        restart();
        CVodeReInit(memory_, 0, y_);
        CVodeSensReInit(memory_, corrector_, s_);
        CVodeSStolerances(memory_, relative, absolute);
        CVodeSensEEtolerances(memory_);
        const std::size_t times = task_.times.size();
        std::vector<double> found(values_.size() * times * size);
        for (std::size_t k = 0; k < times; ++k) {
            double t = 0;
            if (CVode(memory_, task_.times[k], y_, &t, CV_NORMAL) < 0) {
                return {};
            }
            CVodeGetSens(memory_, &t, s_);
            for (std::size_t j = 0; j < values_.size(); ++j) {
                for (std::size_t i = 0; i < size; ++i) {
                    found[(((j * times) + k) * size) + i] = values_[j] * NV_DATA_S(s_[j])[i];
                }
            }
        }
        return found;
    }

    /// The state at the last time of the last solve.
    [[nodiscard]] std::vector<double> end() const { return {NV_DATA_S(y_), NV_DATA_S(y_) + size}; }

  private:
    static constexpr std::size_t size = Linear::size;

    static const Task<Problem>& task_of(void* data) { return *static_cast<Task<Problem>*>(data); }

    static int slope(double /*t*/, N_Vector y, N_Vector dy, void* data) {
        Linear::slope(task_of(data).problem, NV_DATA_S(y), NV_DATA_S(dy));
        return 0;
    }

    static int sensitivity_slopes(int /*count*/, double /*t*/, N_Vector y, N_Vector /*dy*/,
                                  N_Vector* s, N_Vector* ds, void* data, N_Vector, N_Vector) {
        const Task<Problem>& task = task_of(data);
        const Linear linear(task.problem, NV_DATA_S(y));
        for (std::size_t j = 0; j < task.chosen.size(); ++j) {
            linear.along(NV_DATA_S(s[j]), task.chosen[j], NV_DATA_S(ds[j]));
        }
        return 0;
    }

    static int jacobian(double /*t*/, N_Vector y, N_Vector /*dy*/, SUNMatrix matrix, void* data,
                        N_Vector, N_Vector, N_Vector) {
        const Linear linear(task_of(data).problem, NV_DATA_S(y));
        std::array<double, size> unit{};
        for (std::size_t j = 0; j < size; ++j) {
            unit[j] = 1;
            linear.along(unit.data(), SM_COLUMN_D(matrix, j));
            unit[j] = 0;
        }
        return 0;
    }

    [[nodiscard]] int count() const { return static_cast<int>(task_.chosen.size()); }

    void restart() {
        std::ranges::copy(odelith::flatten(task_.problem.initial), NV_DATA_S(y_));
        std::for_each_n(s_, count(), [](N_Vector s) { N_VConst(0, s); });
    }

    void use_newton() {
        matrix_ = SUNDenseMatrix(size, size, context_);
        solver_ = SUNLinSol_Dense(y_, matrix_, context_);
        CVodeSetLinearSolver(memory_, solver_, matrix_);
        CVodeSetJacFn(memory_, jacobian);
    }

    void use_fixed_point() {
        iteration_ = SUNNonlinSol_FixedPoint(y_, 0, context_);
        CVodeSetNonlinearSolver(memory_, iteration_);
        if (corrector_ == CV_STAGGERED) {
            sensitivity_iteration_ = SUNNonlinSol_FixedPointSens(count(), y_, 0, context_);
            CVodeSetNonlinearSolverSensStg(memory_, sensitivity_iteration_);
        } else {
            sensitivity_iteration_ = SUNNonlinSol_FixedPointSens(count() + 1, y_, 0, context_);
            CVodeSetNonlinearSolverSensSim(memory_, sensitivity_iteration_);
        }
    }

    /// Tolerances that are too loose do fail.
    void silence() {
        CVodeSetMaxHnilWarns(memory_, -1);
#if SUNDIALS_VERSION_MAJOR < 7
        CVodeSetErrFile(memory_, nullptr);
#else
        SUNContext_ClearErrHandlers(context_);
#endif
    }

    Task<Problem> task_;
    int corrector_;
    std::vector<double> values_;
    SUNContext context_ = nullptr;
    N_Vector y_ = nullptr;
    N_Vector* s_ = nullptr;
    SUNMatrix matrix_ = nullptr;
    SUNLinearSolver solver_ = nullptr;
    SUNNonlinearSolver iteration_ = nullptr;
    SUNNonlinearSolver sensitivity_iteration_ = nullptr;
    void* memory_ = nullptr;
};

} // namespace bench
