#pragma once

#include <odelith/plot.hpp>

#include <fmt/format.h>

#include <array>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace dengue {

/// Sets our figures beside the expected ones. The tables go to a file, and a summary to the screen.
class Report {
  public:
    using Shares = std::array<double, 3>;

    explicit Report(std::filesystem::path folder);

    /// `name` is for the summary, and `title` for the file.
    void study(std::string name, std::string_view title);

    template <class... Values>
    void print(fmt::format_string<Values...> format, Values&&... values) {
        text_ += fmt::format(format, std::forward<Values>(values)...);
    }

    void table(std::string_view title, std::string_view source);
    void figure(std::string_view label, double ours, double expected, double tolerance);

    /// A figure that the method is not expected to get right, and that is not counted.
    void aside(std::string_view label, double ours, double expected);

    void shares_table(std::string_view title, std::string_view source);

    /// The three shares of the host-vector model on one line.
    template <class Ours, class Expected>
    void shares(double t, const Ours& ours, const Expected& expected, double tolerance) {
        shares_row(t, {ours[0], ours[1], ours[2]}, {expected[0], expected[1], expected[2]},
                   tolerance);
    }

    void claim(std::string_view text, bool holds);

    template <class Samples>
    void save(std::string_view name, const Samples& samples) const {
        odelith::write_csv(folder_ / fmt::format("{}.csv", name), samples);
    }

    /// Without gnuplot, says so once and goes on.
    void draw(std::string_view name, std::string title, odelith::Figure figure);

    /// Writes the tables, prints the summary, and returns whether all agreed.
    [[nodiscard]] bool conclude() const;

  private:
    struct Study {
        std::string name;
        int checked = 0;
        std::vector<std::string> disagreements{};
        std::vector<std::string> pictures{};
    };

    void shares_row(double t, const Shares& ours, const Shares& expected, double tolerance);
    void count(const std::string& line, bool agrees);

    std::filesystem::path folder_;
    std::string text_;
    std::vector<Study> studies_;
    bool drawing_ = true;
};

} // namespace dengue
