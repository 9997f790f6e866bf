#pragma once

#include <odelith/core/flows.hpp>
#include <odelith/core/model.hpp>
#include <odelith/erased/compartments.hpp>
#include <odelith/methods/flow_changes.hpp>

#include <concepts>
#include <cstddef>
#include <iterator>
#include <string>
#include <vector>

// A model's new infections: its own `new_infections`, or else those among its flows.
namespace odelith::detail {

template <class M>
concept ListsInfected = requires { M::infected; };

template <class M>
std::vector<std::string> infected_names() {
    return std::vector<std::string>(std::begin(M::infected), std::end(M::infected));
}

/// A model that is derived from a ready-made one may have replaced the flows that these belong to.
template <class M, class T>
concept InheritsInfections = std::same_as<FunctionTag<&M::template new_infections<T>>,
                                          FunctionTag<&M::ReadyMade::template new_infections<T>>>;

/// Whether the model has a `new_infections` that counts.
template <class M, class T = double>
concept NamesInfections =
    requires(const M& model, const T& t, const StateOf<M, T>& x, const ParametersOf<M, T>& p) {
        model.new_infections(t, x, p);
    } && !(DefinedByFlows<M, T> && InheritsInfections<M, T>);

template <class M, class T = double>
concept KeepsReadyMadeInfections = NamesInfections<M, T> && InheritsInfections<M, T>;

/// If the model has an `rhs` of its own besides, the caller must `check_flows_agree`.
template <class M, class T = double>
concept InfectsByFlows = !NamesInfections<M> && ListsInfected<M> && HasFlows<M, T>;

/// Whether `Infections<M>` has an `rhs` on this scalar, by either route.
template <class M, class T = double>
concept HasInfections = NamesInfections<M, T> || InfectsByFlows<M, T>;

/// A model's new infections in the place of its `rhs`, so that they can be differentiated alike.
template <class M>
class Infections {
  public:
    template <class T>
    using State = StateOf<M, T>;
    template <class T>
    using Parameters = ParametersOf<M, T>;

    static constexpr bool reals_only = RealsOnly<M>;

    /// It refers to the model, and takes states with the sizes of `like`. Any model will do, but
    /// one that `InfectsByFlows` raises an error if `infected` has an unknown name.
    Infections(const M& model, [[maybe_unused]] const StateOf<M>& like) : model_(&model) {
        if constexpr (InfectsByFlows<M>) {
            is_infected_.resize(scalar_count(like));
            for (const std::size_t i : compartments_named(field_names(like), infected_names<M>())) {
                is_infected_[i] = true;
            }
        }
    }

    template <class T>
        requires HasInfections<M, T>
    auto rhs(const T& t, const State<T>& x, const Parameters<T>& p) const {
        if constexpr (InfectsByFlows<M, T>) {
            return from_flows(t, x, p);
        } else {
            return model_->new_infections(t, x, p);
        }
    }

  private:
    /// The net gains of the infected compartments, by the flows that raise the number infected.
    template <class T>
    State<T> from_flows(const T& t, const State<T>& x, const Parameters<T>& p) const {
        auto gains = zeros_like<State<T>>(x);
        const CompartmentFinder<State<T>> finder(x, gains);
        const auto add = [&](const FlowName& name, const auto& from, const auto& to,
                             const T& amount) {
            const auto infected_in = [&](const auto& end) {
                int count = 0;
                for (const T* const compartment : end) {
                    count += is_infected_[index_in(finder, name, compartment)] ? 1 : 0;
                }
                return count;
            };
            if (infected_in(to) > infected_in(from)) {
                for_each_gain(from, to, [&](const T* compartment, int count) {
                    if (is_infected_[finder.index(compartment)]) {
                        T& gain = finder.counterpart(name, compartment);
                        gain = gain + (T(count) * amount);
                    }
                });
            }
        };
        for_each_flow(*model_, t, x, p, add);
        return gains;
    }

    const M* model_;
    std::vector<bool> is_infected_; ///< By flattened index.
};

template <class M>
concept HasReproductionNumber = ListsInfected<M> && Model<Infections<M>>;

} // namespace odelith::detail
