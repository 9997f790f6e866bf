#pragma once

#include <odelith/core/buffer.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// A `std::array` that is too long for the stack. It has its elements even after a move, and works
/// in a constant expression.
template <class E, std::size_t N>
class HeapArray {
  public:
    constexpr HeapArray() : HeapArray(Unset{}) { std::fill_n(data_, N, E{}); }

    // NOLINTNEXTLINE(google-explicit-constructor)
    constexpr HeapArray(std::initializer_list<E> first) : HeapArray() {
        std::copy_n(first.begin(), std::min(first.size(), N), data_);
    }
    // NOLINTNEXTLINE(google-explicit-constructor)
    constexpr HeapArray(const std::array<E, N>& all) : HeapArray(Unset{}) {
        std::copy_n(all.data(), N, data_);
    }
    // NOLINTNEXTLINE(google-explicit-constructor)
    constexpr operator std::array<E, N>() const {
        std::array<E, N> all{};
        std::copy_n(data_, N, all.data());
        return all;
    }

    /// Its numbers have no value yet.
    static constexpr HeapArray unset() { return HeapArray(Unset{}); }

    template <class Entry>
    static constexpr HeapArray generate(Entry entry) {
        HeapArray made(Unset{});
        if (std::is_constant_evaluated()) {
            for (std::size_t i = 0; i < N; ++i) {
                made[i] = entry(i);
            }
        } else {
            fill_entries(made.data_, N, entry);
        }
        return made;
    }

    constexpr HeapArray(const HeapArray& other) : HeapArray(Unset{}) {
        std::copy_n(other.data_, N, data_);
    }
    // NOLINTNEXTLINE(*-noexcept-move-*): it allocates
    constexpr HeapArray(HeapArray&& other) : HeapArray(Unset{}) { std::swap(data_, other.data_); }
    constexpr HeapArray& operator=(const HeapArray& other) {
        if (this != &other) {
            std::copy_n(other.data_, N, data_);
        }
        return *this;
    }
    constexpr HeapArray& operator=(HeapArray&& other) noexcept {
        std::swap(data_, other.data_);
        return *this;
    }
    constexpr ~HeapArray() {
        std::destroy_n(data_, N);
        if (std::is_constant_evaluated()) {
            std::allocator<E>().deallocate(data_, N);
        } else {
            Workspace::give(data_, N * sizeof(E));
        }
    }

    static constexpr std::size_t size() { return N; }
    constexpr void fill(const E& value) { std::fill_n(data_, N, value); }
    [[nodiscard]] constexpr E* data() { return data_; }
    [[nodiscard]] constexpr const E* data() const { return data_; }
    [[nodiscard]] constexpr E* begin() { return data_; }
    [[nodiscard]] constexpr E* end() { return data_ + N; }
    [[nodiscard]] constexpr const E* begin() const { return data_; }
    [[nodiscard]] constexpr const E* end() const { return data_ + N; }
    constexpr E& operator[](std::size_t i) { return data_[i]; }
    constexpr const E& operator[](std::size_t i) const { return data_[i]; }

    friend constexpr bool operator==(const HeapArray& a, const HeapArray& b) {
        return std::equal(a.begin(), a.end(), b.begin());
    }

  private:
    struct Unset {};

    constexpr explicit HeapArray(Unset /*tag*/) {
        if (std::is_constant_evaluated()) {
            data_ = std::allocator<E>().allocate(N);
            for (std::size_t i = 0; i < N; ++i) {
                std::construct_at(data_ + i);
            }
        } else {
            data_ = static_cast<E*>(Workspace::take(N * sizeof(E)));
            std::uninitialized_default_construct_n(data_, N);
        }
    }

    E* data_ = nullptr;
};

} // namespace odelith::detail
