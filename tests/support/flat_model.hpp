#pragma once

#include <odelith/odelith.hpp>

#include <algorithm>
#include <array>
#include <functional>
#include <utility>

namespace support {

/// Up to four equations in one type, so that each method is compiled once for all of them.
struct FlatModel {
    template <class T>
    using Row = std::array<T, 4>;
    using Slope = std::function<Row<double>(double, const Row<double>&)>;

    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (Row<T>, x));
    };
    template <class T>
    struct Parameters {};

    Slope slope;

    [[nodiscard]] State<double> rhs(double t, const State<double>& state,
                                    const Parameters<double>& /*p*/) const {
        return {slope(t, state.x)};
    }
};

using Row = FlatModel::Row<double>;

inline odelith::Problem<FlatModel> equations(FlatModel::Slope slope, const Row& start,
                                             const odelith::Span<>& span) {
    return {.initial = {start}, .span = span, .model = {std::move(slope)}};
}

template <class Run>
bool warns(const Run& run, odelith::WarningCode code) {
    return std::ranges::count(run.warnings(), code, &odelith::Warning::code) == 1;
}

} // namespace support
