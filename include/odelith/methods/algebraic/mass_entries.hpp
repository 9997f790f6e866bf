#pragma once

#include <odelith/core/algebraic.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/names.hpp>
#include <odelith/core/sizes.hpp>
#include <odelith/methods/stiff/jacobian_pattern.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

// Reads the mass matrix of a model.
namespace odelith::detail {

template <class T>
struct MatrixEntry {
    std::size_t row = 0;
    std::size_t column = 0;
    T value{};
};

/// Where the entries go. At first they are those of the identity.
template <class T>
struct MassEntries {
    T* diagonal;
    std::vector<MatrixEntry<T>>* off_diagonal;
};

struct AlgebraicRows {
    std::vector<bool> listed;
    Failure failure;
};

template <class M, class State>
[[gnu::noinline]] AlgebraicRows algebraic_rows(const M& model, const State& like) {
    const std::vector<std::string> names = field_names(like);
    AlgebraicRows rows{std::vector<bool>(names.size()), {}};
    for (const std::string_view stem : model.algebraic) {
        bool found = false;
        for (std::size_t i = 0; i < names.size(); ++i) {
            if (is_part_of(names[i], stem)) {
                rows.listed[i] = found = true;
            }
        }
        if (!found && !rows.failure) {
            rows.failure = in_context(unknown_name(names, stem, "field").error(),
                                      "in the model's list `algebraic`, ");
        }
    }
    return rows;
}

template <class T>
Failure clear_rows(const AlgebraicRows& rows, const MassEntries<T>& entries) {
    for (std::size_t i = 0; i < rows.listed.size(); ++i) {
        entries.diagonal[i] = rows.listed[i] ? T(0) : entries.diagonal[i];
    }
    std::erase_if(*entries.off_diagonal,
                  [&](const MatrixEntry<T>& entry) { return rows.listed[entry.row]; });
    return rows.failure;
}

/// Sets the entries from products with the matrix. Columns that share no row take one product.
template <class T, std::size_t N, class Product>
void probe_entries(const Product& product, std::size_t size, const MassEntries<T>& entries) {
    using X = Vector<T, N>;
    std::optional<Pattern> pattern;
    std::optional<Pattern> coloured;
    if constexpr (N > largest_inline_matrix) {
        const auto f = [&](const T& /*t*/, const X& v) { return product(v); };
        const X shifts = X::generate(size, [](std::size_t j) { return scattered<T>(j, 6); });
        pattern = pattern_on_reals(f, Point<T, N>{T(0), X::zeros(size)}, shifts, size * size / 3);
        if (pattern) {
            coloured = colour_columns(*pattern);
        }
    }
    const Pattern each = diagonal_pattern(size);
    const Pattern& colours = coloured ? *coloured : each;
    std::fill_n(entries.diagonal, size, T(0));
    for (std::size_t c = 0; c < colours.column_count(); ++c) {
        X units = X::zeros(size);
        for (const std::size_t j : colours.column(c)) {
            units[j] = 1;
        }
        const X columns = product(units);
        for (const std::size_t j : colours.column(c)) {
            for (const std::size_t i : pattern ? pattern->column(j) : std::span(each.rows)) {
                if (i == j) {
                    entries.diagonal[i] = columns[i];
                } else if (columns[i] != 0) {
                    entries.off_diagonal->push_back({i, j, columns[i]});
                }
            }
        }
    }
}

template <class M, class State, class Parameters, class T>
[[gnu::noinline]] Failure read_mass_times(const M& model, const State& like, const Parameters& p,
                                          const MassEntries<T>& entries) {
    using X = Flat<State>;
    const std::size_t size = scalar_count(like);
    Failure failure;
    const auto product = [&](const X& v) -> X {
        const State result = model.mass_times(unflatten(v, like), p);
        failure = failure ? failure : check_sizes(result, like, "the result of mass_times");
        return failure ? v : flatten(result);
    };
    probe_entries<T, field_count<State>>(product, size, entries);

    const X trial = X::generate(
        size, [](std::size_t j) -> T { return (j % 2 == 0 ? -3 : 3) * scattered<T>(j, 7); });
    X rest = product(trial);
    X terms = X::zeros(size);
    const auto take_out = [&](std::size_t i, std::size_t j, const T& entry) {
        rest[i] -= entry * trial[j];
        terms[i] += odelith::abs(T(entry * trial[j]));
    };
    for (const auto& [i, j, entry] : *entries.off_diagonal) {
        take_out(i, j, entry);
    }
    for (std::size_t i = 0; i < size && !failure; ++i) {
        take_out(i, i, entries.diagonal[i]);
        if (!(odelith::abs(rest[i]) <= odelith::sqrt(epsilon<T>()) * terms[i])) {
            failure = fail(ErrorCode::invalid_input,
                           "mass_times must be finite and linear in the slopes, but for {} it is "
                           "not. A term without a slope belongs in rhs",
                           field_name(like, i));
        }
    }
    return failure;
}

template <class M, class State, class Parameters, class T>
Failure read_mass_matrix(const M& model, const State& like, [[maybe_unused]] const Parameters& p,
                         const MassEntries<T>& entries) {
    if constexpr (ForwardsMass<M>) {
        return model.read_mass(like, p, entries);
    } else {
        static_assert(check_mass_matrix<M, T>());
        if constexpr (HasMassTimes<M, T>) {
            if (Failure failure = read_mass_times(model, like, p, entries)) {
                return failure;
            }
        }
        if constexpr (!ListsAlgebraic<M>) {
            return {};
        } else if constexpr (!RunTimeSized<State> && std::is_pointer_v<decltype(&M::algebraic)> &&
                             std::is_const_v<decltype(M::algebraic)>) {
            // Making the names would take longer than a short solve.
            static const AlgebraicRows rows = algebraic_rows(model, like);
            return clear_rows(rows, entries);
        } else {
            return clear_rows(algebraic_rows(model, like), entries);
        }
    }
}

} // namespace odelith::detail
