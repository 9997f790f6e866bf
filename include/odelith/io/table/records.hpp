#pragma once

#include <odelith/core/error.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace odelith::detail {

/// Turns every kind of space into a plain one, and drops those at the ends.
inline void tidy_spaces(std::string& cell) {
    std::string tidy;
    for (std::string_view rest = cell; !rest.empty();) {
        const std::size_t space =
            static_cast<unsigned char>(rest[0]) <= ' ' ? 1
            : rest.starts_with("\u00a0")               ? 2
            : rest.starts_with("\u202f") || rest.starts_with("\u2009") || rest.starts_with("\u200b")
                ? 3
                : 0;
        if (space == 0 || (!tidy.empty() && tidy.back() != ' ')) {
            tidy += space == 0 ? rest[0] : ' ';
        }
        rest.remove_prefix(std::max<std::size_t>(space, 1));
    }
    tidy.erase(tidy.find_last_not_of(' ') + 1);
    cell = std::move(tidy);
}

/// A cell as a message shows it.
inline std::string excerpt(std::string_view cell) {
    std::size_t end = std::min<std::size_t>(cell.size(), 40);
    while (end > 0 && end < cell.size() && (cell[end] & 0xc0) == 0x80) {
        --end;
    }
    return std::string(cell.substr(0, end)) + (end < cell.size() ? "..." : "");
}

/// Splits text into rows of cells, with the quoting of RFC 4180 and any kind of line end. Rows with
/// nothing in them are passed over.
class Records {
  public:
    Records(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

    std::vector<std::string> cells;
    std::size_t line = 0;        ///< Where the row starts.
    const char* fault = nullptr; ///< What is wrong with the row, if anything.
    bool starts_quoted = false;

    bool next() {
        while (!rest_.empty()) {
            cells.clear();
            fault = nullptr;
            line = lines_ + 1;
            starts_quoted = rest_.starts_with('"');
            for (bool more = true; more;) {
                std::string cell = take_cell();
                if (cells.size() < most_columns) {
                    cells.push_back(std::move(cell));
                } else {
                    fault = "it has more than 10,000 cells";
                }
                more = !rest_.empty() && rest_[0] == delimiter_;
                skip(rest_.starts_with("\r\n") ? 2 : 1);
            }
            ++lines_;
            if (filled() > 0 || fault != nullptr) {
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] std::size_t filled() const {
        return static_cast<std::size_t>(
            std::ranges::count_if(cells, [](const std::string& cell) { return !cell.empty(); }));
    }

    /// Up to the last cell that is filled.
    [[nodiscard]] std::size_t width() const {
        std::size_t count = cells.size();
        while (count > 0 && cells[count - 1].empty()) {
            --count;
        }
        return count;
    }

    [[nodiscard]] char delimiter() const { return delimiter_; }

  private:
    static constexpr std::size_t most_columns = 10'000;

    void skip(std::size_t count) { rest_.remove_prefix(std::min(count, rest_.size())); }

    std::string take_cell() {
        skip(rest_.find_first_not_of(' '));
        skip(rest_.starts_with("=\"") ? 1 : 0); // how spreadsheets are told to keep text as it is
        const bool quoted = rest_.starts_with('"');
        std::string cell = quoted ? take_quoted() : std::string();
        const auto ends = [&](char c) { return c == delimiter_ || c == '\n' || c == '\r'; };
        const std::string_view bare = rest_.substr(
            0, static_cast<std::size_t>(std::ranges::find_if(rest_, ends) - rest_.begin()));
        if (quoted && bare.find_first_not_of(" \t") != std::string_view::npos) {
            fault = "a cell goes on after its closing quote";
        }
        cell += bare;
        skip(bare.size());
        tidy_spaces(cell);
        return cell;
    }

    std::string take_quoted() {
        std::string cell;
        for (skip(1); !rest_.empty(); skip(1)) {
            if (rest_[0] == '"') {
                skip(1);
                if (!rest_.starts_with('"')) {
                    return cell;
                }
            }
            lines_ +=
                rest_[0] == '\n' || (rest_[0] == '\r' && !rest_.starts_with("\r\n")) ? 1U : 0U;
            cell += rest_[0];
        }
        fault = "a quote is never closed";
        return cell;
    }

    std::string_view rest_;
    std::size_t lines_ = 0;
    char delimiter_;
};

/// A cell of a column that is read.
struct Cell {
    std::string text;
    std::size_t line = 0;
};

} // namespace odelith::detail
