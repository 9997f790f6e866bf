#pragma once

#include "cvodes.hpp"
#include "equal_error.hpp"
#include "task.hpp"

#include <odelith/sensitivity.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace bench {

/// With no method, the default one.
template <class Problem, class... Method>
ToleranceSolver odelith_sensitivities(const Task<Problem>& task, Method... method) {
    const auto all = odelith::field_names(task.problem.parameters);
    std::vector<std::string> names;
    names.reserve(task.chosen.size());
    for (const std::size_t place : task.chosen) {
        names.emplace_back(all[place]);
    }
    return [=](double relative, double absolute) -> std::vector<double> {
        try {
            const auto found =
                odelith::sensitivities(opaque(task.problem), names, task.times, method...,
                                       odelith::Tolerance{relative, absolute});
            const auto parameters = odelith::flatten(task.problem.parameters);
            std::vector<double> scaled;
            scaled.reserve(names.size() * task.times.size() *
                           odelith::flatten(task.problem.initial).size());
            for (std::size_t j = 0; j < names.size(); ++j) {
                for (const auto& sample : found.derivatives[j]) {
                    for (const double value : odelith::flatten(sample.x)) {
                        scaled.push_back(parameters[task.chosen[j]] * value);
                    }
                }
            }
            return scaled;
        } catch (const std::runtime_error&) {
            return {};
        }
    };
}

/// Enters CVODES with each corrector, with and without fused operations.
template <class Linear, class Problem>
void enter_cvodes(const Goal& goal, std::vector<std::string>& names, const Task<Problem>& task,
                  bool stiff) {
    for (const bool staggered : {false, true}) {
        for (const bool fused : {false, true}) {
            const auto cvodes = std::make_shared<Cvodes<Problem, Linear>>(
                task, CvodesSetup{.stiff = stiff, .staggered = staggered, .fused = fused});
            goal.enter(names,
                       fmt::format("{},{}{}", stiff ? "BDF" : "Adams",
                                   staggered ? "staggered" : "simultaneous", fused ? ",fused" : ""),
                       [cvodes](double relative, double absolute) {
                           return cvodes->solve(relative, absolute);
                       });
        }
    }
}

/// For each value, the largest magnitude among those of its compartment.
inline std::vector<double> compartment_scales(const std::vector<double>& values, std::size_t size) {
    std::vector<double> scales(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        scales[i % size] = std::max(scales[i % size], std::abs(values[i]));
    }
    for (std::size_t i = size; i < values.size(); ++i) {
        scales[i] = scales[i % size];
    }
    return scales;
}

/// Prints how far two results differ, and ends the run if that could spoil a ratio.
inline void require_agreement(const std::string& what, double difference) {
    fmt::print("{} differ by {:.1e}\n", what, difference);
    if (!(difference <= 1e-8)) {
        throw std::runtime_error(what + " do not agree");
    }
}

/// An error of 1e-6, from the tight solves of both sides.
inline Goal sensitivity_goal(const std::string& name, std::size_t size,
                             const std::vector<double>& ours, const std::vector<double>& theirs,
                             const std::vector<double>& absolute_shares) {
    const Goal goal{name, theirs, 1e-6, absolute_shares, compartment_scales(theirs, size)};
    require_agreement(name + ": the two references",
                      ours.empty() ? HUGE_VAL : relative_error(ours, theirs, goal.scales));
    return goal;
}

inline constexpr auto cvodes_name = "CVODES " SUNDIALS_VERSION;

} // namespace bench
