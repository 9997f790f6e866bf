#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/flow.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <type_traits>
#include <utility>

// A flow names its compartments by references into `x`. Their addresses tell which they are.
namespace odelith::detail {

inline constexpr std::size_t no_compartment = dynamic;

template <class = void>
[[gnu::cold, gnu::noinline]] Failure copied_compartment(std::string_view flow) {
    return fail(ErrorCode::invalid_input,
                "a compartment of the flow \"{}\" is a copy, or is no part of x. Name it as x.S, "
                "or hold it as const auto&",
                flow);
}

/// It takes plain values, so that a hot loop need keep nothing in memory for it.
template <class = void>
[[noreturn, gnu::cold, gnu::noinline]] void refuse_copy(const char* flow, std::size_t length) {
    raise(copied_compartment({flow, length}));
}

inline std::size_t bytes_between(const void* start, const void* place) {
    return reinterpret_cast<std::uintptr_t>(place) - reinterpret_cast<std::uintptr_t>(start);
}

template <class T>
T& scalar_at(void* start, std::size_t bytes) {
    return *reinterpret_cast<T*>(static_cast<char*>(start) + bytes);
}

/// How many runs of adjacent scalars a field has, or `dynamic` if that depends on its sizes.
template <class T, class Field>
constexpr std::size_t block_count() {
    if constexpr (layout<T, Field>().count != dynamic) {
        return 1;
    } else if constexpr (is_vector<Field>) {
        return layout<T, typename Field::value_type>().count == dynamic ? dynamic : 1;
    } else if constexpr (is_array<Field>) {
        constexpr std::size_t each = block_count<T, typename Field::value_type>();
        return each == dynamic ? dynamic : each * std::tuple_size_v<Field>;
    } else {
        return []<class... M>(Members<M...> /*members*/) {
            return ((block_count<T, typename M::Type>() == dynamic) || ...)
                       ? dynamic
                       : (block_count<T, typename M::Type>() + ...);
        }(MembersOf<Field>{});
    }
}

/// Calls `visit(start, start in the other, scalars)` for each such run, in flattened order.
template <class T, class Field, class Visit>
void for_each_block(const Field& field, Field& other, const Visit& visit) {
    if constexpr (layout<T, Field>().count != dynamic) {
        visit(&field, &other, count_scalars<T>(field));
    } else if constexpr (is_vector<Field> && block_count<T, Field>() == 1) {
        visit(field.data(), other.data(), count_scalars<T>(field));
    } else if constexpr (is_vector<Field> || is_array<Field>) {
        for (std::size_t i = 0; i != field.size(); ++i) {
            for_each_block<T>(field[i], other[i], visit);
        }
    } else {
        [&]<class... M>(Members<M...> /*members*/) {
            (for_each_block<T>(typename M::Get{}(field), typename M::Get{}(other), visit), ...);
        }(MembersOf<Field>{});
    }
}

/// Finds a compartment of `x`: its flattened index, or its counterpart in a `target` of the same
/// sizes. Once a model's flows are inlined, the compiler does this for static sizes.
template <Fields State, bool = RunTimeSized<State>>
class CompartmentFinder {
    using T = ScalarOf<State>;

  public:
    constexpr explicit CompartmentFinder(const State& x) : x_(&x) {}
    constexpr CompartmentFinder(const State& x, State& target) : x_(&x), target_(&target) {}

    [[nodiscard]] constexpr std::size_t index(const T* compartment) const {
        if (std::is_constant_evaluated()) {
            std::size_t found = no_compartment;
            walk<T>(*x_, 0, Unnamed{}, [&](const T& each, std::size_t i, Unnamed) {
                found = &each == compartment ? i : found;
            });
            return found;
        }
        const std::size_t bytes = bytes_between(x_, compartment);
        return bytes < sizeof(State) ? bytes / sizeof(T) : no_compartment;
    }

    [[nodiscard]] constexpr T& counterpart(const FlowName& flow, const T* compartment) const {
        if (std::is_constant_evaluated()) {
            const std::size_t wanted = index(compartment);
            T* found = nullptr;
            walk<T>(*target_, 0, Unnamed{},
                    [&](T& each, std::size_t i, Unnamed) { found = i == wanted ? &each : found; });
            if (found == nullptr) {
                refuse_copy(flow.text.data(), flow.text.size());
            }
            return *found;
        }
        const std::size_t bytes = bytes_between(x_, compartment);
        if (bytes >= sizeof(State)) [[unlikely]] {
            refuse_copy(flow.text.data(), flow.text.size());
        }
        return scalar_at<T>(target_, bytes);
    }

  private:
    const State* x_;
    State* target_ = nullptr;
};

template <Fields State>
class CompartmentFinder<State, true> {
    using T = ScalarOf<State>;
    static constexpr std::size_t count = block_count<T, State>();

  public:
    explicit CompartmentFinder(const State& x) : CompartmentFinder(x, const_cast<State&>(x)) {}

    CompartmentFinder(const State& x, State& target) {
        if constexpr (count == dynamic) {
            std::size_t needed = 0;
            for_each_block<T>(x, target, [&](const void*, void*, std::size_t) { ++needed; });
            blocks_ = Buffer<Block>(needed);
        }
        std::size_t next = 0;
        std::size_t first = 0;
        for_each_block<T>(x, target, [&](const void* start, void* other, std::size_t scalars) {
            blocks_[next++] = {scalars == 0 ? nullptr : start, other, scalars * sizeof(T), first};
            first += scalars;
        });
        if constexpr (count == dynamic) {
            std::sort(blocks_.begin(), blocks_.end(),
                      [](const Block& a, const Block& b) { return before(a.start, b.start); });
        }
    }

    [[nodiscard]] std::size_t index(const T* compartment) const {
        std::size_t found = no_compartment;
        search(compartment, [&](const Block& block, std::size_t bytes) {
            found = block.first + (bytes / sizeof(T));
        });
        return found;
    }

    [[nodiscard]] T& counterpart(const FlowName& flow, const T* compartment) const {
        T* found = nullptr;
        if (!search(compartment, [&](const Block& block, std::size_t bytes) {
                found = &scalar_at<T>(block.target, bytes);
            })) [[unlikely]] {
            refuse_copy(flow.text.data(), flow.text.size());
        }
        return *found;
    }

  private:
    struct Block {
        const void* start;
        void* target;
        std::size_t bytes;
        std::size_t first; ///< Its first scalar's index.
    };

    static bool before(const void* a, const void* b) {
        return reinterpret_cast<std::uintptr_t>(a) < reinterpret_cast<std::uintptr_t>(b);
    }

    template <class Take>
    bool search(const T* compartment, const Take& take) const {
        const auto holds = [&](const Block& block) {
            const std::size_t bytes = bytes_between(block.start, compartment);
            if (bytes < block.bytes) {
                take(block, bytes);
            }
            return bytes < block.bytes;
        };
        if constexpr (count == dynamic) {
            const auto after =
                std::partition_point(blocks_.begin(), blocks_.end(), [&](const Block& block) {
                    return !before(compartment, block.start);
                });
            return after != blocks_.begin() && holds(*(after - 1));
        } else {
            return [&]<std::size_t... K>(std::index_sequence<K...> /*blocks*/) {
                return (holds(blocks_[K]) || ...);
            }(std::make_index_sequence<count>{});
        }
    }

    std::conditional_t<count == dynamic, Buffer<Block>,
                       std::array<Block, count == dynamic ? 0 : count>>
        blocks_{};
};

/// For compartments that are known to be part of a static `x`. `target` is a struct like it, or its
/// flat vector.
template <class T>
struct KnownCounterparts {
    const void* x;
    void* target;

    [[nodiscard]] T& counterpart(const FlowName& /*flow*/, const T* compartment) const {
        return scalar_at<T>(target, bytes_between(x, compartment));
    }
};

/// The flattened index of a flow's compartment, which must be part of `x`.
template <class Finder, class T>
constexpr std::size_t index_in(const Finder& finder, const FlowName& flow, const T* compartment) {
    const std::size_t index = finder.index(compartment);
    if (index == no_compartment) [[unlikely]] {
        refuse_copy(flow.text.data(), flow.text.size());
    }
    return index;
}

} // namespace odelith::detail
