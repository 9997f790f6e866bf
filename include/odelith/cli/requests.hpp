#pragma once

#include <odelith/core/statistics.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/ensemble/between.hpp>
#include <odelith/ensemble/distribution.hpp>
#include <odelith/ensemble/options.hpp>
#include <odelith/fit/observation_model.hpp>
#include <odelith/io/plot/figures.hpp>
#include <odelith/solve/tolerance.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

// What the commands ask of a scenario, and what they get back.
namespace odelith::detail {

enum class KernelKind : std::uint8_t { caputo, caputo_fabrizio, atangana_baleanu };

/// The fractional derivative that an order refers to.
struct KernelChoice {
    KernelKind kind = KernelKind::caputo;
    std::optional<double> normalisation = 1; ///< Without a number, `gamma_normalisation`.
    bool continuous = false;

    [[nodiscard]] bool is_caputo() const { return kind == KernelKind::caputo; }
};

/// The options that change the problem, or say how to solve it.
struct RunRequest {
    std::vector<std::pair<std::string, double>> changes{};
    std::optional<double> order{};
    std::optional<double> until{};
    std::string method{};
    std::optional<double> step{};
    std::optional<double> relative{};
    std::optional<double> absolute{};
    std::optional<double> every{};     ///< The time between output rows.
    std::vector<std::string> totals{}; ///< The flows whose running totals are wanted.
    std::uint64_t seed = 1;            ///< Of stochastic runs.
    KernelChoice kernel{};
    std::vector<std::pair<std::string, double>> initial_derivatives{};

    [[nodiscard]] Tolerance tolerance(const Tolerance& usual = {}) const {
        return {relative.value_or(usual.relative), absolute.value_or(usual.absolute)};
    }
};

struct RunReport {
    Columns rows; ///< At every step, or as often as was asked.
    Statistics statistics;
    Failure failure;
    std::function<Columns()> smooth;
    std::function<std::vector<double>(double)> state_at;
    std::vector<Warning> warnings;
};

struct AnalysisRequest {
    std::string parameter; ///< To follow each equilibrium along, if any.
    double end = 0;
};

struct AnalysisReport {
    std::string report;
    Figure diagram;
};

enum class DesignKind : std::uint8_t { sobol, latin, grid };

struct SweepRequest {
    std::vector<Between> ranges;
    DesignKind design = DesignKind::sobol;
    std::size_t members = 1024;
    std::uint64_t seed = 1;
    std::string observed;
    Threads threads;
    Progress progress;
    std::vector<std::string> drawn{}; ///< In place of ranges: the names in each row of `draws`.
    std::vector<std::vector<double>> draws{};
    std::size_t replicates = 0;    ///< Stochastic runs of each member.
    std::optional<double> large{}; ///< From where on an outbreak counts as large.

    [[nodiscard]] std::vector<std::string> names() const {
        return ranges.empty() ? drawn : checked_names(ranges);
    }
};

/// Their chance, and its 95% interval.
struct LargeOutbreaks {
    double chance = 0;
    double low = 0;
    double high = 0;
};

struct SweepReport {
    Figure bands;
    std::vector<std::pair<std::string, Distribution>> outcomes;
    std::size_t unresolved_peaks = 0;
    std::vector<Warning> warnings{};
    std::optional<LargeOutbreaks> large{};
};

struct Observable {
    Measure measure = Measure::level;
    std::string name{}; ///< Of a compartment, or of a flow.
    bool is_flow = false;
};

/// A starting value that keeps the total of some compartments as it was.
struct Balance {
    std::size_t remainder;
    std::vector<std::size_t> others;
    double total;
};

struct ObservationRequest {
    std::vector<Observable> observed;
    std::vector<Balance> balances;
    bool with_memory;
};

} // namespace odelith::detail
