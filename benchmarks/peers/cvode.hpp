#pragma once

#include "equal_error.hpp"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_klu.h>
#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunmatrix/sunmatrix_sparse.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace bench {

#ifdef BENCH_SUNDIALS
inline constexpr bool has_cvode = true;
#else
inline constexpr bool has_cvode = false;
#endif

enum class CvodeMatrix : std::uint8_t { dense, band, klu };

inline std::string cvode_name(CvodeMatrix matrix) {
    return std::string("CVODE " SUNDIALS_VERSION ", ") + (matrix == CvodeMatrix::dense  ? "dense"
                                                          : matrix == CvodeMatrix::band ? "band"
                                                                                        : "KLU");
}

/// BDF with an analytic Jacobian. Its workspace is allocated once, outside the timing. A `Case` is
/// as in stiff_peers.hpp; what it sets twice is added up, and `in_our_order(y)` is optional.
template <class Case, CvodeMatrix Matrix>
class Cvode {
  public:
    /// `fused` turns on SUNDIALS' fused vector operations.
    Cvode(const Case& problem, bool fused) : case_(problem) {
        SUNContext_Create({}, &context_);
        y_ = N_VNew_Serial(size(), context_);
        N_VEnableFusedOps_Serial(y_, fused ? SUNTRUE : SUNFALSE);
        N_VConst(0, y_);
        memory_ = CVodeCreate(CV_BDF, context_);
        CVodeInit(memory_, slope, 0, y_);
        CVodeSetUserData(memory_, this);
        make_solver();
        CVodeSetLinearSolver(memory_, solver_, matrix_);
        CVodeSetJacFn(memory_, jacobian);
        CVodeSetMaxNumSteps(memory_, 100'000);
        CVodeSetMaxHnilWarns(memory_, -1);
#if SUNDIALS_VERSION_MAJOR >= 7
        SUNContext_ClearErrHandlers(context_); // tolerances that are too loose do fail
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
        std::ranges::copy(case_.start, NV_DATA_S(y_));
        CVodeReInit(memory_, 0, y_);
        CVodeSStolerances(memory_, relative, absolute);
        double t = 0;
        if (CVode(memory_, case_.end, y_, &t, CV_NORMAL) < 0) {
            return {};
        }
        if constexpr (requires { case_.in_our_order(&t); }) {
            return case_.in_our_order(NV_DATA_S(y_));
        } else {
            return {NV_DATA_S(y_), NV_DATA_S(y_) + size()};
        }
    }

  private:
    using Index = sunindextype;

    [[nodiscard]] Index size() const { return static_cast<Index>(case_.start.size()); }

    /// Calls `visit(row, column, value)` for each entry.
    template <class Visit>
    void entries(const double* y, Visit visit) const {
        case_.jacobian(y, [&](auto i, auto j, double value) {
            visit(static_cast<Index>(i), static_cast<Index>(j), value);
        });
    }

    void make_solver() {
        if constexpr (Matrix == CvodeMatrix::dense) {
            matrix_ = SUNDenseMatrix(size(), size(), context_);
            solver_ = SUNLinSol_Dense(y_, matrix_, context_);
        } else if constexpr (Matrix == CvodeMatrix::band) {
            Index width = 0;
            entries(case_.start.data(),
                    [&](Index i, Index j, double) { width = std::max(width, std::abs(i - j)); });
            matrix_ = SUNBandMatrix(size(), width, width, context_);
            solver_ = SUNLinSol_Band(y_, matrix_, context_);
        } else {
            find_pattern();
            matrix_ = SUNSparseMatrix(size(), size(), static_cast<Index>(rows_.size()), CSC_MAT,
                                      context_);
            solver_ = SUNLinSol_KLU(y_, matrix_, context_);
            SUNLinSol_KLUSetOrdering(solver_, 0); // AMD, which suits a symmetric pattern
        }
    }

    void find_pattern() {
        std::map<std::pair<Index, Index>, std::size_t> places; // by column, and then by row
        entries(case_.start.data(), [&](Index i, Index j, double) { places[{j, i}] = 0; });
        column_starts_.resize(case_.start.size() + 1);
        for (auto& [entry, place] : places) {
            place = rows_.size();
            rows_.push_back(entry.second);
            column_starts_[static_cast<std::size_t>(entry.first) + 1] =
                static_cast<Index>(rows_.size());
        }
        entries(case_.start.data(),
                [&](Index i, Index j, double) { places_.push_back(places[{j, i}]); });
    }

    static int slope(double /*t*/, N_Vector y, N_Vector dy, void* data) {
        static_cast<Cvode*>(data)->case_.slope(NV_DATA_S(y), NV_DATA_S(dy));
        return 0;
    }

    /// CVODE has cleared the matrix, and a sparse one's pattern with it.
    static int jacobian(double /*t*/, N_Vector y, N_Vector /*dy*/, SUNMatrix matrix, void* data,
                        N_Vector, N_Vector, N_Vector) {
        const Cvode& self = *static_cast<Cvode*>(data);
        if constexpr (Matrix == CvodeMatrix::dense) {
            self.entries(NV_DATA_S(y),
                         [&](Index i, Index j, double x) { SM_ELEMENT_D(matrix, i, j) += x; });
        } else if constexpr (Matrix == CvodeMatrix::band) {
            self.entries(NV_DATA_S(y),
                         [&](Index i, Index j, double x) { SM_ELEMENT_B(matrix, i, j) += x; });
        } else {
            std::ranges::copy(self.column_starts_, SM_INDEXPTRS_S(matrix));
            std::ranges::copy(self.rows_, SM_INDEXVALS_S(matrix));
            auto place = self.places_.begin();
            self.entries(NV_DATA_S(y), [&](Index, Index, double x) {
                SM_DATA_S(matrix)[*place++] += x;
            });
        }
        return 0;
    }

    Case case_;
    std::vector<Index> column_starts_;
    std::vector<Index> rows_;
    std::vector<std::size_t> places_; ///< Of each entry in the sparse matrix, as they are set.
    SUNContext context_ = nullptr;
    N_Vector y_ = nullptr;
    SUNMatrix matrix_ = nullptr;
    SUNLinearSolver solver_ = nullptr;
    void* memory_ = nullptr;
};

template <CvodeMatrix Matrix, class Case>
ToleranceSolver cvode_solver(const Case& problem, bool fused) {
    return [cvode = std::make_shared<Cvode<Case, Matrix>>(problem, fused)](
               double relative, double absolute) { return cvode->solve(relative, absolute); };
}

} // namespace bench
