#pragma once

#include <odelith/core/buffer.hpp>
#include <odelith/core/vector.hpp>

#include <array>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// Stored by columns. An `Eigen::Matrix` of each size and scalar would take longer to compile than
/// the method that uses it, so Eigen sees only an `eigen_view`.
template <class S, std::size_t N>
class SquareMatrix {
  public:
    /// Before its entries are set. A large matrix takes no memory until then.
    void resize([[maybe_unused]] std::size_t rows) {
        if constexpr (!is_inline) {
            if (rows != std::exchange(storage_.rows, rows) || storage_.entries.size() == 0) {
                storage_.entries = Buffer<S>(rows * rows);
            }
        }
    }

    [[nodiscard]] std::size_t size() const {
        if constexpr (N == dynamic) {
            return storage_.rows;
        } else {
            return N;
        }
    }

    S& operator()(std::size_t i, std::size_t j) { return storage_.entries[(j * size()) + i]; }
    const S& operator()(std::size_t i, std::size_t j) const {
        return storage_.entries[(j * size()) + i];
    }

    [[nodiscard]] Vector<S, N> diagonal() const {
        return Vector<S, N>::generate(size(), [this](std::size_t i) { return (*this)(i, i); });
    }

    /// Calls `visit(i, j, value)`, column by column.
    template <class Visit>
    void for_each_entry(Visit visit) const {
        for (std::size_t j = 0; j < size(); ++j) {
            for (std::size_t i = 0; i < size(); ++i) {
                visit(i, j, (*this)(i, j));
            }
        }
    }

    [[nodiscard]] const S* data() const { return storage_.entries.data(); }

  private:
    static constexpr bool is_inline = N <= largest_inline_matrix;

    struct Inline {
        std::array<S, is_inline ? N * N : 0> entries{};
    };
    struct Allocated {
        Buffer<S> entries;
        std::size_t rows = 0;
    };

    std::conditional_t<is_inline, Inline, Allocated> storage_;
};

} // namespace odelith::detail
