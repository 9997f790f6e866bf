#pragma once

#include <Eigen/Core>

#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace odelith::detail {

constexpr Eigen::Index index(std::size_t i) { return static_cast<Eigen::Index>(i); }

/// Zeros at first, stored by columns. An `Eigen::Matrix` of each size and scalar would take longer
/// to compile than the method that uses it, so Eigen sees only a `view`.
template <class S, std::size_t N>
class SquareMatrix {
  public:
    SquareMatrix() {
        if constexpr (!on_stack) {
            entries_.resize(N * N, S(0));
        }
    }

    S& operator()(std::size_t i, std::size_t j) { return entries_[(j * N) + i]; }
    const S& operator()(std::size_t i, std::size_t j) const { return entries_[(j * N) + i]; }

    [[nodiscard]] auto view() { return Eigen::Map<Eigen::MatrixX<S>>(entries_.data(), N, N); }
    [[nodiscard]] auto view() const {
        return Eigen::Map<const Eigen::MatrixX<S>>(entries_.data(), N, N);
    }

  private:
    static constexpr bool on_stack = N <= 64;

    std::conditional_t<on_stack, std::array<S, N * N>, std::vector<S>> entries_{};
};

} // namespace odelith::detail
