#pragma once

#include <odelith/core/rhs_buffers.hpp>
#include <odelith/erased/model.hpp>
#include <odelith/fit/quantity.hpp>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <limits>
#include <tuple>
#include <utility>
#include <vector>

namespace odelith::detail {

/// One run of a model on dual numbers, laid out as reals, so that any solver carries the
/// derivatives. First come the values: the compartments, and the integral of each observed rate.
/// A row of `width()` derivatives follows for each of them.
///
/// An order has two columns in place of a derivative: copies of the model at shifted orders. They
/// take the same steps, so their differences are free of the solver's noise.
template <class M>
class SensitivitySystem {
    /// The parameters for the directions from `first` on, as many as a `T` holds. On reals
    /// `first` is the column of a copy, or `dynamic` for the values.
    template <class T>
    struct Pass {
        ParametersOf<M, T> parameters;
        std::size_t first;
        [[no_unique_address]] RhsBuffers<M, T> buffers;

        Pass(const ParametersOf<M>& given, std::size_t column, const StateOf<M>& like)
            : parameters(convert_fields<ParametersOf<M, T>>(given)), first(column), buffers(like) {}

        /// A struct to work in, which has the sizes of `like`. A large one is not on the stack.
        decltype(auto) state([[maybe_unused]] const StateOf<M>& like) {
            if constexpr (NeedsBuffers<M, T>) {
                resize_like(buffers.x, like);
                return (buffers.x);
            } else {
                return StateOf<M, T>{};
            }
        }
    };

    template <class T>
    using Passes = std::conditional_t<std::same_as<T, double> || Differentiable<M>,
                                      std::vector<Pass<T>>, std::tuple<>>;

  public:
    /// `initial` has not had the observer's start rule yet. The seeds of orders come last.
    SensitivitySystem(const M& model, const StateOf<M>& initial, const ParametersOf<M>& parameters,
                      const Observer<M>& observer, const std::vector<Seed>& seeds)
        : model_(&model), like_(&initial), observer_(&observer),
          compartments_(scalar_count(initial)), rows_(compartments_ + observer.rates.size()) {
        on_duals_ = static_cast<std::size_t>(std::ranges::count_if(
            seeds, [](const Seed& seed) { return seed.setting->part < Setting::Part::order; }));
        add_pass<double>(parameters, dynamic);
        if constexpr (Differentiable<M>) {
            while (width_ < on_duals_) {
                const std::size_t left = on_duals_ - width_;
                width_ += left > 4   ? add_pass<Dual<double, 8>>(parameters, width_)
                          : left > 2 ? add_pass<Dual<double, 4>>(parameters, width_)
                                     : add_pass<Dual<double, 2>>(parameters, width_);
            }
        }
        first_copy_ = width_;
        while (width_ < first_copy_ + (2 * (seeds.size() - on_duals_))) {
            add_pass<double>(parameters, width_++);
        }
        doubtful_.resize(width_);
        row_.resize(width_ + 1);
        initial_.resize(size());
        const auto start = flatten(initial);
        for_each_pass(true, [&]<class T>(Pass<T>& pass) {
            auto&& x = pass.state(*like_);
            set_each(x, [&](std::size_t i) { return T(start[i]); });
            if constexpr (!std::same_as<T, double>) {
                for (std::size_t k = 0; k < width_of<T> && pass.first + k < on_duals_; ++k) {
                    const auto& [setting, unit] = seeds[pass.first + k];
                    setting->part == Setting::Part::parameter
                        ? set_seed(pass.parameters, setting->index, k, unit)
                        : set_seed(x, setting->index, k, unit);
                }
            }
            observer.start(x, pass.parameters);
            check_sizes(x, *like_, "the state after starting_values").raise_if_any();
            store_fields(x, initial_.data(), pass.first);
        });
    }

    [[nodiscard]] std::size_t compartments() const { return compartments_; }
    [[nodiscard]] std::size_t rows() const { return rows_; }
    [[nodiscard]] std::size_t width() const { return width_; }
    [[nodiscard]] std::size_t size() const { return rows_ * (1 + width_); }
    [[nodiscard]] const std::vector<double>& initial() const { return initial_; }
    [[nodiscard]] const ParametersOf<M>& parameters() const {
        return std::get<0>(passes_)[0].parameters;
    }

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
        const auto evaluate = [&](auto& pass) {
            if (!self.evaluate(pass, *static_cast<const double*>(t), static_cast<const double*>(x),
                               static_cast<double*>(slope), scratch)) {
                std::fill_n(static_cast<double*>(slope), WithDerivatives ? self.size() : self.rows_,
                            std::numeric_limits<double>::quiet_NaN());
            }
        };
        if constexpr (WithDerivatives) {
            self.for_each_pass(self.first_copy_ == 0, evaluate);
        } else {
            evaluate(std::get<0>(self.passes_)[0]);
        }
    }

    template <bool OnDuals, class Act>
    void apply(const Act& act, double t, double* x) {
        const std::vector<double> before(x, x + size());
        for_each_pass(true, [&]<class T>(Pass<T>& pass) {
            if constexpr (OnDuals || std::same_as<T, double>) {
                auto&& state = pass.state(*like_);
                load_fields(state, before.data(), pass.first);
                call_action(act, T(t), state, pass.parameters);
                check_sizes(state, *like_, "the state after an action").raise_if_any();
                store_fields(state, x, pass.first);
            }
        });
    }

    /// Adds each quantity at this point to `found`, which has a list for each seed.
    void read(double t, const double* x, Prediction& found) {
        std::size_t counter = compartments_;
        for (const Quantity<M>& quantity : observer_->quantities) {
            if (quantity.measure != Measure::incidence && !quantity.compartment) {
                read_function(quantity, t, x);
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
    template <class T>
    static constexpr std::size_t width_of = [] {
        if constexpr (std::same_as<T, double>) {
            return std::size_t{0};
        } else {
            return T::Partials::size();
        }
    }();

    template <class T>
    std::size_t add_pass(const ParametersOf<M>& parameters, std::size_t first) {
        std::get<Passes<T>>(passes_).emplace_back(parameters, first, *like_);
        return width_of<T>;
    }

    template <Fields S, class T = ScalarOf<S>>
    static void set_seed(S& fields, std::size_t index, std::size_t direction, double unit) {
        T value = field_at(fields, index);
        value.partials[direction] = unit;
        set_field(fields, index, value);
    }

    template <class Visit>
    void for_each_pass(bool with_values, const Visit& visit) {
        std::vector<Pass<double>>& on_reals = std::get<0>(passes_);
        for (std::size_t k = with_values ? 0 : 1; k < on_reals.size(); ++k) {
            visit(on_reals[k]);
        }
        if constexpr (Differentiable<M>) {
            const auto visit_all = [&]<class T>(std::vector<Pass<T>>& passes) {
                for (Pass<T>& pass : passes) {
                    doubtful_directions = 0;
                    visit(pass);
                    for (std::size_t k = 0; doubtful_directions != 0 && k < width_of<T>; ++k) {
                        doubtful_[pass.first + k] |= (doubtful_directions >> k) & 1U;
                    }
                }
            };
            visit_all(std::get<3>(passes_));
            visit_all(std::get<2>(passes_));
            visit_all(std::get<1>(passes_));
        }
    }

    template <Fields S, class T = ScalarOf<S>>
    void load_fields(S& fields, const double* x, std::size_t first) const {
        const double* const column = first == dynamic ? x : x + rows_ + first;
        set_each(fields, [=, stride = first == dynamic ? 1 : width_](std::size_t i) -> T {
            if constexpr (std::same_as<T, double>) {
                return column[i * stride];
            } else {
                T dual; // NOLINT(cppcoreguidelines-pro-type-member-init)
                dual.value = x[i];
                std::memcpy(&dual.partials, column + (i * stride), sizeof(dual.partials));
                return dual;
            }
        });
    }

    template <class T>
    void store(const T& value, double* x, std::size_t row, std::size_t first) const {
        if constexpr (std::same_as<T, double>) {
            x[first == dynamic ? row : rows_ + (row * width_) + first] = value;
        } else {
            x[row] = value.value;
            std::memcpy(x + rows_ + (row * width_) + first, &value.partials,
                        sizeof(value.partials));
        }
    }

    template <Fields S, class T = ScalarOf<S>>
    void store_fields(const S& fields, double* x, std::size_t first) const {
        walk<T>(fields, 0, Unnamed{},
                [&](const T& value, std::size_t i, Unnamed) { store(value, x, i, first); });
    }

    /// False if `rhs` has changed a size.
    template <class T>
    [[gnu::flatten]] bool evaluate(Pass<T>& pass, double t, const double* x, double* slope,
                                   [[maybe_unused]] RhsScratch& scratch) const {
        const auto finish = [&](const StateOf<M, T>& state, const StateOf<M, T>& change) {
            store_fields(change, slope, pass.first);
            for (std::size_t k = 0; compartments_ + k < rows_; ++k) {
                store(observer_->quantities[observer_->rates[k]](T(t), state, pass.parameters),
                      slope, compartments_ + k, pass.first);
            }
        };
        if constexpr (NeedsBuffers<M, T>) {
            load_fields(pass.buffers.x, x, pass.first);
            if (!pass.buffers.evaluate(*model_, T(t), pass.parameters)) {
                scratch.failure = pass.buffers.failure;
                return false;
            }
            finish(pass.buffers.x, pass.buffers.change);
        } else {
            StateOf<M, T> state; // NOLINT(cppcoreguidelines-pro-type-member-init)
            load_fields(state, x, pass.first);
            finish(state, slope_of(*model_, T(t), state, pass.parameters));
        }
        return true;
    }

    void read_function(const Quantity<M>& quantity, double t, const double* x) {
        for_each_pass(true, [&]<class T>(Pass<T>& pass) {
            auto&& state = pass.state(*like_);
            load_fields(state, x, pass.first);
            const T value = quantity(T(t), state, pass.parameters);
            if constexpr (std::same_as<T, double>) {
                row_[pass.first == dynamic ? 0 : 1 + pass.first] = value;
            } else {
                std::copy_n(value.partials.begin(), width_of<T>, &row_[1 + pass.first]);
            }
        });
    }

    const M* model_;
    const StateOf<M>* like_;
    const Observer<M>* observer_;
    std::size_t compartments_;
    std::size_t rows_;
    std::size_t width_ = 0;
    std::size_t on_duals_ = 0; ///< Of the seeds.
    std::size_t first_copy_ = 0;
    ForEachScalar<Passes> passes_;
    std::vector<unsigned> doubtful_;
    std::vector<double> initial_;
    std::vector<double> row_; ///< A quantity, and its columns.
};

} // namespace odelith::detail
