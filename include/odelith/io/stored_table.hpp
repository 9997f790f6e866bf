#pragma once

#include <odelith/io/input_file.hpp>
#include <odelith/io/table/decoding.hpp>
#include <odelith/io/table/numbers.hpp>
#include <odelith/io/table/records.hpp>

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

namespace odelith::detail {

/// Reads a CSV file that odelith wrote, also after a spreadsheet has saved it with semicolons.
class StoredTable {
  public:
    std::vector<std::string> header;

    explicit StoredTable(const std::filesystem::path& path)
        : path_(path.string()), text_(decode_text(checked_bytes(path))),
          rows_(text_, text_.find(';') < text_.find(',') ? ';' : ',') {
        if (rows_.next()) {
            header = rows_.cells;
        }
    }

    StoredTable(const StoredTable&) = delete;
    StoredTable(StoredTable&&) = delete;
    StoredTable& operator=(const StoredTable&) = delete;
    StoredTable& operator=(StoredTable&&) = delete;
    ~StoredTable() = default;

    bool next() {
        if (!rows_.next()) {
            return false;
        }
        if (rows_.fault != nullptr || rows_.cells.size() != header.size()) {
            refuse(rows_.fault != nullptr ? rows_.fault
                                          : text_of("it has {} cells, but the header has {}",
                                                    rows_.cells.size(), header.size()));
        }
        return true;
    }

    [[nodiscard]] const std::string& text(std::size_t column) const { return rows_.cells[column]; }

    [[nodiscard]] double number(std::size_t column) const {
        const std::string& cell = text(column);
        const bool comma = rows_.delimiter() == ';' && cell.find('.') == std::string::npos;
        const auto value = comma || cell.find(',') == std::string::npos
                               ? parse_number(cell, comma ? ',' : '.')
                               : std::nullopt;
        if (!value) {
            refuse(text_of("\"{}\" is not a number", excerpt(cell)));
        }
        return value.value_or(0);
    }

    /// A release opens its own format and all earlier ones.
    void check_version(std::size_t column, int newest) const {
        if (const double version = number(column); !(version >= 1 && version <= newest)) {
            refuse(text_of(
                "the file has the format {}, but this release of odelith reads those up to {}",
                version, newest));
        }
    }

    [[noreturn]] void refuse(const std::string& reason) const {
        raise(ErrorCode::invalid_input, "{}: line {}: {}", path_, rows_.line, reason);
    }

  private:
    static std::string checked_bytes(const std::filesystem::path& path) {
        constexpr std::size_t limit = 1'000'000'000;
        std::string bytes = read_bytes(path, limit);
        if (bytes.size() > limit) {
            raise(ErrorCode::limit_reached, "{} is larger than the limit of {} bytes",
                  path.string(), limit);
        }
        return bytes;
    }

    std::string path_;
    std::string text_;
    Records rows_;
};

} // namespace odelith::detail
