#include "stiff_peers.hpp"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace bench {
namespace {

/// BDF with the dense solver. Its workspace is allocated once, outside the timing.
template <class Case>
class Cvode {
  public:
    Cvode() {
        SUNContext_Create({}, &context_);
        y_ = N_VNew_Serial(size, context_);
        matrix_ = SUNDenseMatrix(size, size, context_);
        solver_ = SUNLinSol_Dense(y_, matrix_, context_);
        memory_ = CVodeCreate(CV_BDF, context_);
        N_VConst(0, y_);
        CVodeInit(
            memory_,
            [](double /*t*/, N_Vector y, N_Vector dy, void* /*data*/) {
                return Case::slope(NV_DATA_S(y), NV_DATA_S(dy)), 0;
            },
            0, y_);
        CVodeSetLinearSolver(memory_, solver_, matrix_);
        CVodeSetJacFn(memory_, [](double /*t*/, N_Vector y, N_Vector /*dy*/, SUNMatrix jacobian,
                                  void* /*data*/, N_Vector, N_Vector, N_Vector) {
            Case::jacobian(NV_DATA_S(y), [&](sunindextype i, sunindextype j, double value) {
                SM_ELEMENT_D(jacobian, i, j) = value;
            });
            return 0;
        });
        CVodeSetMaxNumSteps(memory_, 100'000);
#if SUNDIALS_VERSION_MAJOR < 7
        CVodeSetErrFile(memory_, nullptr); // tolerances that are too loose do fail
#endif
    }

    Cvode(const Cvode&) = delete;
    Cvode(Cvode&&) = delete;
    Cvode& operator=(const Cvode&) = delete;
    Cvode& operator=(Cvode&&) = delete;

    ~Cvode() {
        CVodeFree(&memory_);
        SUNLinSolFree(solver_);
        SUNMatDestroy(matrix_);
        N_VDestroy(y_);
        SUNContext_Free(&context_);
    }

    std::vector<double> solve(double relative, double absolute) {
        std::ranges::copy(start, NV_DATA_S(y_));
        CVodeReInit(memory_, 0, y_);
        CVodeSStolerances(memory_, relative, absolute);
        double t = 0;
        if (CVode(memory_, Case::end, y_, &t, CV_NORMAL) < 0) {
            return {};
        }
        return {NV_DATA_S(y_), NV_DATA_S(y_) + size};
    }

  private:
    static constexpr auto start = Case::start;
    static constexpr auto size = static_cast<sunindextype>(start.size());

    SUNContext context_ = nullptr;
    N_Vector y_ = nullptr;
    SUNMatrix matrix_ = nullptr;
    SUNLinearSolver solver_ = nullptr;
    void* memory_ = nullptr;
};

} // namespace

template <class Case>
std::vector<double> with_cvode(double relative, double absolute) {
    static Cvode<Case> cvode;
    return cvode.solve(relative, absolute);
}

template std::vector<double> with_cvode<RobertsonPeer>(double, double);
template std::vector<double> with_cvode<TwoPathwayPeer>(double, double);

} // namespace bench
