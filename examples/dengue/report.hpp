#pragma once

#include <odelith/plot.hpp>

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

namespace dengue {

/// Prints our figures beside the expected ones, and counts those that disagree.
class Report {
  public:
    explicit Report(std::filesystem::path folder) : folder_(std::move(folder)) {
        std::filesystem::create_directories(folder_);
    }

    static void study(std::string_view title) {
        fmt::print("\n{}\n{}\n", title, std::string(title.size(), '='));
    }

    static void table(std::string_view title, std::string_view source) {
        fmt::print("\n{}\n{:<42} {:>18} {:>18} {:>11}\n", title, "", "ours", source, "difference");
    }

    void figure(std::string_view label, double ours, double expected, double tolerance) {
        const double difference = std::abs(ours - expected);
        fmt::print("  {:<40} {:>18.11g} {:>18.11g} {:>11.1e}{}\n", label, ours, expected,
                   difference, verdict(difference <= tolerance));
    }

    /// A figure that the method is not expected to get right, and that is not counted.
    static void aside(std::string_view label, double ours, double expected) {
        fmt::print("  {:<40} {:>18.11g} {:>18.11g} {:>10.2g}%\n", label, ours, expected,
                   100 * std::abs((ours / expected) - 1));
    }

    /// The three shares of the host-vector model on one line.
    template <class Ours, class Expected>
    void shares(double t, const Ours& ours, const Expected& expected, double tolerance) {
        double difference = 0;
        for (std::size_t i = 0; i < 3; ++i) {
            difference = odelith::max(difference, std::abs(ours[i] - expected[i]));
        }
        fmt::print("{:>5.4g}   {:.10f} {:.10f} {:.10f}   {:.10f} {:.10f} {:.10f} {:>11.1e}{}\n", t,
                   ours[0], ours[1], ours[2], expected[0], expected[1], expected[2], difference,
                   verdict(difference <= tolerance));
    }

    static void shares_table(std::string_view title, std::string_view source) {
        fmt::print("\n{}\n{:>5}   {:<38}   {:<38} {:>11}\n", title, "t", "ours: x, y, z", source,
                   "difference");
    }

    void claim(std::string_view text, bool holds) { fmt::print("  {}{}\n", text, verdict(holds)); }

    template <class Samples>
    void save(std::string_view name, const Samples& samples) const {
        odelith::write_csv(folder_ / fmt::format("{}.csv", name), samples);
    }

    /// Without gnuplot, says so once and goes on.
    void draw(std::string_view name, std::string title, odelith::Figure figure);

    /// Prints the count, and returns whether all agreed.
    [[nodiscard]] bool conclude() const {
        fmt::print("\n{} of {} comparisons agree. The trajectories {}are in {}\n",
                   checked_ - disagreeing_, checked_, drawing_ ? "and figures " : "",
                   folder_.string());
        return disagreeing_ == 0;
    }

  private:
    std::string_view verdict(bool agrees) {
        ++checked_;
        disagreeing_ += agrees ? 0 : 1;
        return agrees ? "" : "  DISAGREES";
    }

    std::filesystem::path folder_;
    int checked_ = 0;
    int disagreeing_ = 0;
    bool drawing_ = true;
};

} // namespace dengue
