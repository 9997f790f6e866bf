#include "support/checks.hpp"

#include <odelith/methods/sparse/pattern_search.hpp>
#include <odelith/methods/stiff/complex.hpp>
#include <odelith/methods/stiff/jacobian_pattern.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <random>

namespace {

namespace detail = odelith::detail;
using detail::dynamic;
using detail::Pattern;

template <class HasEntry>
Pattern pattern_where(std::size_t size, HasEntry has_entry) {
    Pattern made{.row_count = size};
    for (std::size_t j = 0; j < size; ++j) {
        for (std::size_t i = 0; i < size; ++i) {
            if (has_entry(i, j)) {
                made.rows.push_back(detail::sparse_index(i));
            }
        }
        detail::end_column(made);
    }
    return made;
}

Pattern drawn_pattern(std::size_t size, std::size_t per_column) {
    std::minstd_rand random(static_cast<std::uint32_t>(size));
    return pattern_where(
        size, [&](std::size_t /*i*/, std::size_t /*j*/) { return random() % size < per_column; });
}

/// A band whose rows and columns have been shuffled alike. `size` must not be a multiple of 37.
Pattern hidden_band(std::size_t size, std::size_t below, std::size_t above) {
    return pattern_where(size, [=](std::size_t i, std::size_t j) {
        const std::size_t row = (37 * i + 11) % size;
        const std::size_t column = (37 * j + 11) % size;
        return row <= column + below && column <= row + above;
    });
}

detail::SharedStructure structure_of(const Pattern& pattern) {
    detail::Sparsity known;
    detail::extend(known, pattern, pattern.row_count);
    REQUIRE(known.structure);
    return known.structure;
}

/// Solves for known values, and for two columns of derivatives behind them. The diagonal of
/// shift - J is `diagonal`, and the other entries are of size 1.
template <class S>
double solution_error(const detail::SharedStructure& structure, const S& shift, double diagonal) {
    detail::SparseMatrix<double> jacobian;
    jacobian.reshape(structure);
    const std::size_t size = jacobian.size();
    for (std::size_t e = 0; e < jacobian.values.size(); ++e) {
        jacobian.values[e] = std::sin(static_cast<double>((e * e) + 1));
    }
    for (const std::size_t e : structure->diagonal) {
        jacobian.values[e] = 3 - diagonal;
    }
    using X = odelith::Vector<S, dynamic>;
    const X x =
        X::generate(3 * size, [](std::size_t i) { return S(1 + static_cast<double>(i % 7)); });
    X b = shift * x;
    jacobian.for_each_entry([&](std::size_t i, std::size_t j, double entry) {
        b[i] -= S(entry) * x[j];
        for (std::size_t c = 0; c < 2; ++c) {
            b[size + (2 * i) + c] -= S(entry) * x[size + (2 * j) + c];
        }
    });
    detail::AutomaticLu<S, dynamic> lu;
    double error = 0;
    for (int turn = 0; turn < 2; ++turn) { // the second keeps the first one's pivots
        detail::factor_shifted(lu, shift, detail::JacobianMatrix<double, dynamic>{&jacobian});
        for (const S& gap : lu.solve(b) - x) {
            using std::abs;
            error = odelith::max(error, abs(gap));
        }
    }
    return error;
}

} // namespace

TEST_CASE("A pattern is found from far fewer probes than it has columns") {
    const auto search = [](const Pattern& wanted, std::size_t most_probes) {
        std::size_t probes = 0;
        auto found =
            detail::find_pattern(wanted.row_count, 100'000, [&](const detail::GroupBits& groups) {
                ++probes;
                detail::GroupBits reached(groups.size());
                for (std::size_t j = 0; j < groups.size(); ++j) {
                    for (const std::size_t i : wanted.column(j)) {
                        reached[i] |= groups[j];
                    }
                }
                return reached;
            });
        CHECK(probes <= most_probes);
        return found;
    };
    for (const Pattern& wanted : {drawn_pattern(1, 1), drawn_pattern(17, 2), drawn_pattern(1025, 3),
                                  hidden_band(1024, 2, 1)}) {
        const Pattern found = search(wanted, 60).value_or(Pattern{});
        CHECK((found.ends == wanted.ends && found.rows == wanted.rows));
    }
    CHECK_FALSE(search(drawn_pattern(600, 600), 60));
}

TEST_CASE("Columns of one colour share no row") {
    const Pattern pattern = drawn_pattern(300, 4);
    const Pattern colours = detail::colour_columns(pattern);
    CHECK(colours.rows.size() == 300);
    CHECK(colours.column_count() < 20);
    std::size_t clashes = 0;
    for (std::size_t c = 0; c < colours.column_count(); ++c) {
        detail::IndexList uses(300);
        for (const std::size_t j : colours.column(c)) {
            for (const std::size_t i : pattern.column(j)) {
                clashes += uses[i]++;
            }
        }
    }
    CHECK(clashes == 0);
}

TEST_CASE("A hub and its spokes are eliminated with no new entry") {
    for (const std::size_t size : {40U, 400U}) {
        const auto star = structure_of(
            pattern_where(size, [](std::size_t i, std::size_t j) { return i == 0 || j == 0; }));
        CHECK(star->elimination.value_or(detail::Elimination{}).lower.rows.size() == size - 1);
    }
}

TEST_CASE("Sparse systems are solved, also with nothing on the diagonal") {
    for (const Pattern& pattern :
         {hidden_band(100, 1, 1), hidden_band(100, 2, 1), hidden_band(100, 3, 4),
          hidden_band(100, 6, 7), drawn_pattern(200, 2), drawn_pattern(100, 12)}) {
        const auto structure = structure_of(detail::united(pattern, detail::transposed(pattern)));
        CAPTURE(pattern.rows.size());
        CHECK(solution_error(structure, 3.0, 20) < 1e-13);
        CHECK(solution_error(structure_of(pattern), detail::Complex(3.0, 2.0), 20) < 1e-13);
    }
    for (const Pattern& pattern :
         {hidden_band(40, 1, 1), hidden_band(100, 2, 2), hidden_band(100, 6, 7)}) {
        CHECK(solution_error(structure_of(pattern), 3.0, 0) < 1e-7);
    }
}
