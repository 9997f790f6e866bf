#pragma once

#include <odelith/calendar/calendar.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/fields.hpp>
#include <odelith/core/names.hpp>
#include <odelith/core/sizes.hpp>
#include <odelith/io/format.hpp>
#include <odelith/io/output_file.hpp>
#include <odelith/solve/sample.hpp>

#include <concepts>
#include <filesystem>
#include <iterator>
#include <optional>
#include <ostream>
#include <string>
#include <type_traits>

namespace odelith {
namespace detail {

template <class Samples>
using StateIn = std::remove_cvref_t<decltype((*std::begin(std::declval<Samples&>())).x)>;

template <class Samples>
concept SampleRange = Fields<StateIn<Samples>>;

template <Fields State>
void check_same_columns(const State& x, const State& first) {
    check_sizes(x, first, "one sample", "the first").raise_if_any();
}

template <SampleRange Samples>
void put_csv(std::ostream& out, Samples& samples, const Calendar* calendar = nullptr) {
    using State = StateIn<Samples>;
    const auto put_header = [&](const State& state) {
        out << "t," + joined(field_names(state), ",") << (calendar != nullptr ? ",date\n" : "\n");
    };
    std::optional<State> first;
    std::string line;
    for (const auto& sample : samples) {
        if (!first) {
            put_header(first.emplace(sample.x));
        }
        check_same_columns(sample.x, *first);
        line = exact_text(sample.t);
        for (const auto& value : flatten(sample.x)) {
            line += ',';
            line += exact_text(value);
        }
        if (calendar != nullptr) {
            line += ',' + calendar->date(to_double(sample.t));
        }
        if (!(out << line << '\n')) {
            return;
        }
    }
    if (!first) {
        put_header(State{});
    }
}

inline void flush_csv(std::ostream& out) {
    if (!out.flush()) {
        raise(ErrorCode::io, "cannot write the CSV: its stream has failed");
    }
}

} // namespace detail

/// Writes a `Solution`, a `steps` view or any other range of samples: a header of names, then a
/// row for each sample, with digits that read back exactly.
template <detail::SampleRange Samples>
void write_csv(std::ostream& out, Samples&& samples) { // NOLINT(*-missing-std-forward)
    detail::put_csv(out, samples);
    detail::flush_csv(out);
}

/// The same to a file, which is replaced only once all is written. A descriptor that is open
/// already, such as /dev/stdout, is appended to.
template <detail::SampleRange Samples>
void write_csv(const std::filesystem::path& path,
               Samples&& samples) { // NOLINT(*-missing-std-forward)
    detail::OutputFile file(path);
    detail::put_csv(file.stream(), samples);
    file.commit();
}

/// The same, with each row's date in a last column.
template <detail::SampleRange Samples>
void write_csv(std::ostream& out, Samples&& samples, // NOLINT(*-missing-std-forward)
               const Calendar& calendar) {
    detail::put_csv(out, samples, &calendar);
    detail::flush_csv(out);
}

template <detail::SampleRange Samples>
void write_csv(const std::filesystem::path& path,
               Samples&& samples, // NOLINT(*-missing-std-forward)
               const Calendar& calendar) {
    detail::OutputFile file(path);
    detail::put_csv(file.stream(), samples, &calendar);
    file.commit();
}

} // namespace odelith
