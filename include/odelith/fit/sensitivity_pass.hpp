#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/rhs_buffers.hpp>
#include <odelith/erased/model.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/solve/result.hpp>
#include <odelith/solve/solution.hpp>
#include <odelith/solve/tolerance.hpp>

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

// All that the runs of a fit need of a model, so that the rest is compiled once for all models.
namespace odelith::detail {

/// Where a pass has its numbers in the state of a `SensitivitySystem`.
struct PassPlace {
    std::size_t rows = 0;
    std::size_t width = 0;
    std::size_t first = dynamic; ///< Its first column, or `dynamic` for the values.
    std::size_t directions = 0;  ///< 0 on reals, and otherwise 2, 4 or 8.
};

/// A model with its parameters in one scalar. Each `x` is the whole system's state.
class SensitivityPass {
  public:
    explicit SensitivityPass(const PassPlace& place) : place_(place) {}
    SensitivityPass(const SensitivityPass&) = delete;
    SensitivityPass(SensitivityPass&&) = delete;
    SensitivityPass& operator=(const SensitivityPass&) = delete;
    SensitivityPass& operator=(SensitivityPass&&) = delete;
    virtual ~SensitivityPass() = default;

    [[nodiscard]] const PassPlace& place() const { return place_; }

    /// Seeds its directions, applies the start rule to `initial`, and stores the result.
    virtual void start(const double* initial, std::span<const Seed> seeds, double* x) = 0;

    /// False if `rhs` has changed a size.
    virtual bool evaluate(double t, const double* x, double* slope, RhsScratch& scratch) = 0;

    /// `row` takes the quantity's value, followed by its columns.
    virtual void read(std::size_t quantity, double t, const double* x, double* row) = 0;

  private:
    PassPlace place_;
};

/// Solves a Caputo problem's erased form with another kernel. That is chosen at run time, so no
/// more is compiled for each model. `totals` is 1 for a count of cases, and otherwise 0.
using SolveInstead = std::function<Result<Solution<ErasedModel>>(
    const ErasedProblem&, const ErasedState& totals, const Tolerance&, const std::vector<double>&)>;

/// An `Observer` and its model, without their type.
struct ErasedObserver {
    struct Quantity {
        Measure measure = Measure::level;
        std::optional<std::size_t> compartment;
    };

    std::shared_ptr<const void> source; ///< It also owns the erased problem's table.
    std::unique_ptr<SensitivityPass> (*make_pass)(const void* source, const PassPlace& place,
                                                  const double* parameters) = nullptr;
    /// Null unless flows define the model.
    Failure (*check_flows)(const ModelTable& table, double t, const double* x,
                           const double* parameters) = nullptr;
    std::vector<Quantity> quantities{};
    std::size_t rates = 0;
    bool takes_duals = false;
    SolveInstead solve_instead{};

    void start(ErasedState& x, const ErasedState& parameters) const {
        make_pass(source.get(), {.rows = x.flat.size()}, parameters.flat.data())
            ->start(x.flat.data(), {}, x.flat.data());
    }
};

} // namespace odelith::detail
