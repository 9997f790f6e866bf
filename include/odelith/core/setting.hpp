#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/field_lookup.hpp>
#include <odelith/core/problem.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace odelith::detail {

/// One number of a problem, found by name: a parameter (`beta`), a starting value (`initial.I`), or
/// a Caputo problem's `order` or one of its orders (`orders.I`).
struct Setting {
    enum class Part : std::uint8_t { parameter, initial, order, every_order };

    Part part = Part::parameter;
    std::size_t index = 0;
    std::string name;

    /// `Target` is a problem, in any scalar.
    template <class Target, class T>
    void set(Target& problem, const T& value) const {
        if (part == Part::parameter) {
            set_field(problem.parameters, index, value);
        } else if (part == Part::initial) {
            set_field(problem.initial, index, value);
        } else if constexpr (requires { problem.orders; }) {
            if (part == Part::order) {
                set_field(problem.orders, index, value);
            } else {
                set_each(problem.orders, [&](std::size_t /*i*/) { return value; });
            }
        }
    }

    template <AnyProblem P>
    [[nodiscard]] typename P::Scalar get(const P& problem) const {
        if constexpr (HasOrders<P>) {
            if (part >= Part::order) {
                return field_at(problem.orders, index);
            }
        }
        return part == Part::parameter ? field_at(problem.parameters, index)
                                       : field_at(problem.initial, index);
    }

    [[nodiscard]] bool overlaps(const Setting& other) const {
        return (part == other.part && index == other.index) ||
               (part >= Part::order && other.part >= Part::order && part != other.part);
    }
};

template <AnyProblem P>
std::vector<Setting> every_setting(const P& problem) {
    std::vector<Setting> all;
    const auto list = [&](Setting::Part part, const std::string& prefix, const auto& names) {
        for (std::size_t i = 0; i != names.size(); ++i) {
            all.push_back({part, i, prefix + names[i]});
        }
    };
    list(Setting::Part::parameter, "", field_names(problem.parameters));
    list(Setting::Part::initial, "initial.", field_names(problem.initial));
    if constexpr (HasOrders<P>) {
        all.push_back({Setting::Part::every_order, 0, "order"});
        list(Setting::Part::order, "orders.", field_names(problem.initial));
    }
    return all;
}

/// The values of `every_setting`, in its order.
template <AnyProblem P>
std::vector<double> setting_values(const P& problem) {
    std::vector<double> values;
    const auto add = [&](const auto& fields) {
        // With insert, g++ 12 warns falsely of an overflow.
        for (const auto& value : flatten(fields)) {
            values.push_back(static_cast<double>(value));
        }
    };
    add(problem.parameters);
    add(problem.initial);
    if constexpr (HasOrders<P>) {
        values.push_back(field_at(problem.orders, 0));
        add(problem.orders);
    }
    return values;
}

/// The inverse of `setting_values`.
template <AnyProblem P>
P with_setting_values(P problem, const std::vector<double>& values) {
    std::size_t first = 0;
    const auto take = [&](auto& fields) {
        set_each(fields, [&](std::size_t i) { return values[first + i]; });
        first += scalar_count(fields);
    };
    take(problem.parameters);
    take(problem.initial);
    if constexpr (HasOrders<P>) {
        ++first;
        take(problem.orders);
    }
    return problem;
}

/// Refuses a name that is unknown, or that sets the same number as an earlier one.
template <class = void>
std::vector<Setting> find_settings(const std::vector<Setting>& all,
                                   const std::vector<std::string>& names);

} // namespace odelith::detail

#if !defined(ODELITH_COMPILED)
#include <odelith/core/setting_impl.hpp>
#endif
