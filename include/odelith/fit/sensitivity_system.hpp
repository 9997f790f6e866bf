#pragma once

#include <odelith/erased/model.hpp>
#include <odelith/fit/sensitivity_pass.hpp>
#include <odelith/scalars/dual.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <memory>
#include <span>
#include <vector>

namespace odelith::detail {

/// One run of a model on dual numbers, laid out as reals, so that any solver carries the
/// derivatives. First come the values: the compartments, and the integral of each observed rate.
/// A row of `width()` derivatives follows for each of them.
///
/// An order has two columns in place of a derivative: copies of the model at shifted orders. They
/// take the same steps, so their differences are free of the solver's noise.
template <class = void>
class SensitivitySystem {
  public:
    /// `initial` has not had the observer's start rule yet. The seeds of orders come last.
    SensitivitySystem(const ErasedState& initial, const ErasedState& parameters,
                      const ErasedObserver& observer, std::span<const Seed> seeds)
        : observer_(&observer), compartments_(initial.flat.size()),
          rows_(compartments_ + observer.rates),
          on_duals_(static_cast<std::size_t>(std::ranges::count_if(
              seeds, [](const Seed& seed) { return seed.setting->part < Setting::Part::order; }))) {
        while (first_copy_ < on_duals_) {
            first_copy_ += directions_from(first_copy_);
        }
        width_ = first_copy_ + (2 * (seeds.size() - on_duals_));
        doubtful_.resize(width_);
        row_.resize(width_ + 1);
        initial_.resize(size());

        const auto add_pass = [&](std::size_t first, std::size_t directions) {
            passes_.push_back(observer.make_pass(
                observer.source.get(), {rows_, width_, first, directions}, parameters.flat.data()));
        };
        passes_.reserve(1 + width_);
        add_pass(dynamic, 0);
        for (std::size_t column = 0; column < width_;) {
            const std::size_t directions = column < first_copy_ ? directions_from(column) : 0;
            add_pass(column, directions);
            column += std::max<std::size_t>(directions, 1);
        }
        for_each_pass(true, [&](SensitivityPass& pass) {
            const std::size_t first = std::min(pass.place().first, on_duals_);
            pass.start(initial.flat.data(),
                       seeds.subspan(first, std::min(pass.place().directions, on_duals_ - first)),
                       initial_.data());
        });
    }

    [[nodiscard]] std::size_t compartments() const { return compartments_; }
    [[nodiscard]] std::size_t rows() const { return rows_; }
    [[nodiscard]] std::size_t width() const { return width_; }
    [[nodiscard]] std::size_t size() const { return rows_ * (1 + width_); }
    [[nodiscard]] const std::vector<double>& initial() const { return initial_; }

    /// Whether the derivatives in this direction may lack a term; see `doubtful_directions`.
    [[nodiscard]] bool doubtful(std::size_t seed) const {
        return seed < on_duals_ && doubtful_[seed] != 0;
    }

    /// The first of the two columns of an order's seed.
    [[nodiscard]] std::size_t copies_of(std::size_t seed) const {
        return first_copy_ + (2 * (seed - on_duals_));
    }
    [[nodiscard]] std::size_t first_copy() const { return first_copy_; }

    /// A `ModelTable::Rhs`, whose table's `model` points to a pointer to this.
    template <bool WithDerivatives>
    static void rhs(const ModelTable& table, void* slope, const void* t, const void* x,
                    const void* /*parameters*/, RhsScratch& scratch) {
        SensitivitySystem& self = **static_cast<SensitivitySystem* const*>(table.model);
        const auto evaluate = [&](SensitivityPass& pass) {
            if (!pass.evaluate(*static_cast<const double*>(t), static_cast<const double*>(x),
                               static_cast<double*>(slope), scratch)) {
                std::fill_n(static_cast<double*>(slope), WithDerivatives ? self.size() : self.rows_,
                            std::numeric_limits<double>::quiet_NaN());
            }
        };
        if constexpr (WithDerivatives) {
            self.for_each_pass(self.first_copy_ == 0, evaluate);
        } else {
            evaluate(*self.passes_[0]);
        }
    }

    /// `act` is a `PassAction`.
    template <class Act>
    void apply(const Act& act, double t, double* x, double* parameters) {
        const std::vector<double> before(x, x + size());
        for_each_pass(true,
                      [&](SensitivityPass& pass) { act(pass, t, before.data(), x, parameters); });
    }

    /// Adds each quantity at this point to `found`, which has a list for each seed.
    void read(double t, const double* x, Prediction& found) {
        std::size_t counter = compartments_;
        for (std::size_t q = 0; q < observer_->quantities.size(); ++q) {
            const ErasedObserver::Quantity& quantity = observer_->quantities[q];
            if (quantity.measure != Measure::incidence && !quantity.compartment) {
                for_each_pass(true,
                              [&](SensitivityPass& pass) { pass.read(q, t, x, row_.data()); });
            } else {
                const std::size_t row = quantity.compartment ? *quantity.compartment : counter++;
                row_[0] = x[row];
                std::copy_n(x + rows_ + (row * width_), width_, row_.begin() + 1);
            }
            found.values.push_back(row_[0]);
            for (std::size_t k = 0; k < found.derivatives.size(); ++k) {
                const auto rise = [&](std::size_t copy) {
                    return row_[1 + copies_of(k) + copy] - row_[0];
                };
                found.derivatives[k].push_back(k < on_duals_ ? row_[1 + k]
                                                             : (2 * rise(0)) - (rise(1) / 2));
            }
        }
    }

  private:
    /// Eight at a time, and what is left over in the narrowest scalar that holds it.
    [[nodiscard]] std::size_t directions_from(std::size_t column) const {
        const std::size_t left = on_duals_ - column;
        return left > 4 ? 8 : left > 2 ? 4 : 2;
    }

    template <class Visit>
    void for_each_pass(bool with_values, const Visit& visit) {
        for (std::size_t p = with_values ? 0 : 1; p < passes_.size(); ++p) {
            SensitivityPass& pass = *passes_[p];
            doubtful_directions = 0;
            visit(pass);
            for (std::size_t k = 0; doubtful_directions != 0 && k < pass.place().directions; ++k) {
                doubtful_[pass.place().first + k] |= (doubtful_directions >> k) & 1U;
            }
        }
    }

    const ErasedObserver* observer_;
    std::size_t compartments_;
    std::size_t rows_;
    std::size_t on_duals_; ///< Of the seeds.
    std::size_t first_copy_ = 0;
    std::size_t width_ = 0;
    std::vector<std::unique_ptr<SensitivityPass>> passes_; ///< That of the values is first.
    std::vector<unsigned> doubtful_;
    std::vector<double> initial_;
    std::vector<double> row_; ///< A quantity, and its columns.
};

} // namespace odelith::detail
