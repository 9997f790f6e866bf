#pragma once

#include <odelith/analysis/equilibrium.hpp>
#include <odelith/analysis/jacobian.hpp>
#include <odelith/analysis/step_stability.hpp>
#include <odelith/io/format.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

template <>
struct fmt::formatter<odelith::Stability, char> : odelith::detail::PlainFormat {
    static auto format(odelith::Stability verdict, fmt::format_context& context) {
        return put(std::array{"stable", "unstable", "undecided"}[static_cast<std::size_t>(verdict)],
                   context);
    }
};

template <>
struct fmt::formatter<odelith::FixedPoint, char> : odelith::detail::PlainFormat {
    static auto format(odelith::FixedPoint kind, fmt::format_context& context) {
        return put(
            std::array{"sink", "saddle", "source", "undecided"}[static_cast<std::size_t>(kind)],
            context);
    }
};

/// A table with named rows and columns.
template <class State>
struct fmt::formatter<odelith::Jacobian<State>, char> : odelith::detail::NumberFormat {
    auto format(const odelith::Jacobian<State>& jacobian, fmt::format_context& context) const {
        const auto names = odelith::field_names(jacobian.state);
        std::vector<std::vector<std::string>> rows(1, std::vector<std::string>(1));
        rows.back().insert(rows.back().end(), names.begin(), names.end());
        for (std::size_t i = 0; i < names.size(); ++i) {
            rows.emplace_back(1, names[i]);
            for (const double entry : jacobian.matrix.row(odelith::detail::index(i))) {
                rows.back().push_back(number(entry + 0.0, context)); // turns -0 into 0
            }
        }
        return put(odelith::detail::align_columns(rows), context);
    }
};

/// `stable at {S: 1, I: 0}, eigenvalues -0.1, -0.2 + 1i, -0.2 - 1i`
template <class M>
struct fmt::formatter<odelith::Equilibrium<M>, char> : odelith::detail::NumberFormat {
    auto format(const odelith::Equilibrium<M>& steady, fmt::format_context& context) const {
        put(fmt::format("{} at ", steady.verdict), context);
        put_fields(steady.state, context);
        std::string text = ", eigenvalues";
        const char* separator = " ";
        for (const auto& value : steady.eigenvalues) {
            text += separator + number(value.real(), context);
            text += value.imag() == 0 ? ""
                                      : (value.imag() < 0 ? " - " : " + ") +
                                            number(std::abs(value.imag()), context) + 'i';
            separator = ", ";
        }
        return put(text, context);
    }
};
