#pragma once

#include <odelith/core/rhs_buffers.hpp>
#include <odelith/erased/model.hpp>
#include <odelith/fit/quantity.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <tuple>
#include <utility>
#include <vector>

namespace odelith::detail {

/// What is read off the runs of a model.
template <class M>
struct Observer {
    std::vector<Quantity<M>> quantities;
    StartRule<M> start{};
    std::vector<std::size_t> rates = places_of_rates(quantities); ///< Among the quantities.

    static std::vector<std::size_t> places_of_rates(const std::vector<Quantity<M>>& all) {
        std::vector<std::size_t> places;
        for (std::size_t q = 0; q < all.size(); ++q) {
            places.insert(places.end(), all[q].measure == Measure::incidence ? 1 : 0, q);
        }
        return places;
    }
};

/// One run of a model on dual numbers, laid out as reals, so that any solver carries the
/// derivatives. First come the values: the compartments, and the integral of each observed rate.
/// A row of `width()` derivatives follows for each of them.
template <class M>
class SensitivitySystem {
    /// The parameters for the directions from `first` on, as many as a `T` holds.
    template <class T>
    struct Pass {
        ParametersOf<M, T> parameters;
        std::size_t first;
        [[no_unique_address]] RhsBuffers<M, T> buffers;
    };

    template <class T>
    using Passes = std::conditional_t<std::same_as<T, double> || Differentiable<M>,
                                      std::vector<Pass<T>>, std::tuple<>>;

  public:
    /// `problem` has not had the observer's start rule yet.
    template <class P>
    SensitivitySystem(const P& problem, const Observer<M>& observer, const std::vector<Seed>& seeds)
        : model_(&problem.model), like_(&problem.initial), observer_(&observer),
          compartments_(scalar_count(problem.initial)),
          rows_(compartments_ + observer.rates.size()) {
        add_pass<double>(problem.parameters);
        if constexpr (Differentiable<M>) {
            while (width_ < seeds.size()) {
                const std::size_t left = seeds.size() - width_;
                left > 4   ? add_pass<Dual<double, 8>>(problem.parameters)
                : left > 2 ? add_pass<Dual<double, 4>>(problem.parameters)
                           : add_pass<Dual<double, 2>>(problem.parameters);
            }
        }
        doubtful_.resize(width_);
        initial_.resize(size());
        for_each_pass(true, [&]<class T>(Pass<T>& pass) {
            auto x = convert_fields<StateOf<M, T>>(problem.initial);
            if constexpr (!std::same_as<T, double>) {
                for (std::size_t k = 0; k < width_of<T> && pass.first + k < seeds.size(); ++k) {
                    const auto& [setting, unit] = seeds[pass.first + k];
                    setting->part == Setting::Part::parameter
                        ? set_seed(pass.parameters, setting->index, k, unit)
                        : set_seed(x, setting->index, k, unit);
                }
            }
            observer.start(x, pass.parameters);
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
    [[nodiscard]] bool doubtful(std::size_t direction) const { return doubtful_[direction] != 0; }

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
            self.for_each_pass(false, evaluate);
        } else {
            evaluate(std::get<0>(self.passes_)[0]);
        }
    }

    template <bool OnDuals, class Act>
    void apply(const Act& act, double t, double* x) {
        const std::vector<double> before(x, x + size());
        for_each_pass(true, [&]<class T>(Pass<T>& pass) {
            if constexpr (OnDuals || std::same_as<T, double>) {
                auto state = zeros_like<StateOf<M, T>>(*like_);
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
                read_function(quantity, t, x, found);
                continue;
            }
            const std::size_t row = quantity.compartment ? *quantity.compartment : counter++;
            found.values.push_back(x[row]);
            for (std::size_t k = 0; k < found.derivatives.size(); ++k) {
                found.derivatives[k].push_back(x[rows_ + (row * width_) + k]);
            }
        }
    }

  private:
    template <class T>
    static constexpr std::size_t width_of = (sizeof(T) / sizeof(double)) - 1;

    template <class T>
    void add_pass(const ParametersOf<M>& parameters) {
        std::get<Passes<T>>(passes_).push_back(
            {convert_fields<ParametersOf<M, T>>(parameters), width_, RhsBuffers<M, T>(*like_)});
        width_ += width_of<T>;
    }

    template <Fields S, class T = ScalarOf<S>>
    static void set_seed(S& fields, std::size_t index, std::size_t direction, double unit) {
        T value = field_at(fields, index);
        value.partials[direction] = unit;
        set_field(fields, index, value);
    }

    template <class Visit>
    void for_each_pass([[maybe_unused]] bool with_values, const Visit& visit) {
        if (with_values) {
            visit(std::get<0>(passes_)[0]);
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
    void load_fields(S& fields, const double* x, [[maybe_unused]] std::size_t first) const {
        set_each(fields, [x, derivatives = x + rows_ + first, width = width_](std::size_t i) -> T {
            if constexpr (std::same_as<T, double>) {
                return x[i];
            } else {
                return {x[i], T::Partials::generate(
                                  [&](std::size_t k) { return derivatives[(i * width) + k]; })};
            }
        });
    }

    template <class T>
    void store(const T& value, double* x, std::size_t row,
               [[maybe_unused]] std::size_t first) const {
        if constexpr (std::same_as<T, double>) {
            x[row] = value;
        } else {
            x[row] = value.value;
            std::copy_n(value.partials.begin(), width_of<T>, x + rows_ + (row * width_) + first);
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

    void read_function(const Quantity<M>& quantity, double t, const double* x, Prediction& found) {
        for_each_pass(true, [&]<class T>(Pass<T>& pass) {
            auto state = zeros_like<StateOf<M, T>>(*like_);
            load_fields(state, x, pass.first);
            const T value = quantity(T(t), state, pass.parameters);
            if constexpr (std::same_as<T, double>) {
                found.values.push_back(value);
            } else {
                for (std::size_t k = 0;
                     k < width_of<T> && pass.first + k < found.derivatives.size(); ++k) {
                    found.derivatives[pass.first + k].push_back(value.partials[k]);
                }
            }
        });
    }

    const M* model_;
    const StateOf<M>* like_;
    const Observer<M>* observer_;
    std::size_t compartments_;
    std::size_t rows_;
    std::size_t width_ = 0;
    ForEachScalar<Passes> passes_;
    std::vector<unsigned> doubtful_;
    std::vector<double> initial_;
};

} // namespace odelith::detail
