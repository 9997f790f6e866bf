#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/field_walk.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <string_view>
#include <type_traits>

// The `flow` that a model's `flows` calls.
namespace odelith {
namespace detail {

struct Outside {};

} // namespace detail

/// Where births and arrivals come from, and where deaths go.
inline constexpr detail::Outside outside{};

/// The sum of an array or a vector of compartments, such as the stages of a waiting time.
template <class Compartments>
    requires(detail::is_array<Compartments> || detail::is_vector<Compartments>)
constexpr typename Compartments::value_type sum_of(const Compartments& compartments) {
    using T = typename Compartments::value_type;
    T sum = compartments.empty() ? T(0) : compartments[0];
    for (std::size_t i = 1; i < compartments.size(); ++i) {
        sum = sum + compartments[i];
    }
    return sum;
}

namespace detail {

/// Its text lasts only for the call.
struct FlowName {
    std::string_view text;
    bool between_stages = false; ///< Only the flow out of the last stage counts under the name.

    [[nodiscard]] constexpr bool is(std::string_view name) const {
        return !between_stages && text == name;
    }
};

/// The compartments that a flow takes from or adds to, each as often as one unit of it does so.
/// There is none for `outside`.
template <class T, std::size_t Count>
using FlowEnd = std::array<const T*, Count>;

/// A `FlowEnd`, or the span that an erased model gives in its place.
template <class End>
concept AnyFlowEnd = std::is_pointer_v<typename End::value_type>;

/// Passes each form of a flow on as `visit(FlowName, FlowEnd from, FlowEnd to, const T& amount)`.
template <class T, class Visit>
class FlowVisitor {
    struct Reference {
        const T* compartment;

        // NOLINTNEXTLINE(google-explicit-constructor): for a list in braces
        constexpr Reference(const T& given) : compartment(&given) {}
    };

    template <std::size_t Count>
    using List = Reference[Count]; // NOLINT(*-avoid-c-arrays): only its size can be deduced

  public:
    constexpr explicit FlowVisitor(Visit& visit) : visit_(&visit) {}

    template <class From, class To, class Amount>
    constexpr void operator()(std::string_view name, const From& from, const To& to,
                              const Amount& amount) const {
        pass({name}, end_of(from), end_of(to), amount);
    }
    template <std::size_t Inputs, class To, class Amount>
    constexpr void operator()(std::string_view name, const List<Inputs>& from, const To& to,
                              const Amount& amount) const {
        pass({name}, end_of(from), end_of(to), amount);
    }
    template <class From, std::size_t Outputs, class Amount>
    constexpr void operator()(std::string_view name, const From& from, const List<Outputs>& to,
                              const Amount& amount) const {
        pass({name}, end_of(from), end_of(to), amount);
    }
    template <std::size_t Inputs, std::size_t Outputs, class Amount>
    constexpr void operator()(std::string_view name, const List<Inputs>& from,
                              const List<Outputs>& to, const Amount& amount) const {
        pass({name}, end_of(from), end_of(to), amount);
    }

    /// Moves through each of the stages in turn and then on to `to`, in `mean_time` on average.
    template <class Stages, class To, class Time>
    constexpr void stages(std::string_view name, const Stages& stages, const To& to,
                          const Time& mean_time) const {
        static_assert(is_array<Stages> || is_vector<Stages>,
                      "odelith: the stages of a waiting time are a std::array or std::vector of T");
        const std::size_t count = stages.size();
        if (count == 0) {
            raise(ErrorCode::invalid_input, "the flow \"{}\" needs at least one stage", name);
        }
        const T rate = T(static_cast<int>(count)) / static_cast<T>(mean_time);
        for (std::size_t i = 1; i < count; ++i) {
            pass({name, true}, end_of(stages[i - 1]), end_of(stages[i]), rate * stages[i - 1]);
        }
        pass({name}, end_of(stages[count - 1]), end_of(to), rate * stages[count - 1]);
    }

    /// Not public: for a model that hands on the flows of another.
    template <AnyFlowEnd From, AnyFlowEnd To, class Amount>
    constexpr void pass(const FlowName& name, const From& from, const To& to,
                        const Amount& amount) const {
        if constexpr (std::same_as<Amount, T>) {
            (*visit_)(name, from, to, amount);
        } else {
            (*visit_)(name, from, to, static_cast<T>(amount));
        }
    }

  private:
    template <class End>
    static constexpr auto end_of([[maybe_unused]] const End& end) {
        if constexpr (std::same_as<End, T>) {
            return FlowEnd<T, 1>{&end};
        } else {
            constexpr bool is_outside = std::same_as<End, Outside>;
            static_assert(is_outside,
                          "odelith: write flow(name, from, to, amount), where from and to are each "
                          "one compartment of x, ode::outside, or compartments in braces");
            return FlowEnd<T, 0>{};
        }
    }

    template <std::size_t Count>
    static constexpr FlowEnd<T, Count> end_of(const List<Count>& list) {
        FlowEnd<T, Count> end{};
        for (std::size_t i = 0; i < Count; ++i) {
            end[i] = list[i].compartment;
        }
        return end;
    }

    Visit* visit_;
};

} // namespace detail
} // namespace odelith
