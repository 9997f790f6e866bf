#pragma once

#include <odelith/core/workspace.hpp>
#include <odelith/platform/builtins.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <memory>
#include <type_traits>
#include <utility>

namespace odelith::detail {

/// In place of a size that is known only at run time. It equals `std::dynamic_extent`.
inline constexpr std::size_t dynamic = std::numeric_limits<std::size_t>::max();

/// Four reals are computed before any is stored, so they share a SIMD register even at -O2, and
/// with no test for overlap.
template <class E, class Entry>
void fill_entries(E* const entries, const std::size_t size, Entry entry) {
    std::size_t i = 0;
    if constexpr (std::is_floating_point_v<E>) {
        for (; i + 4 <= size; i = uncounted(i + 4)) {
            const std::array<E, 4> four{E(entry(i)), E(entry(i + 1)), E(entry(i + 2)),
                                        E(entry(i + 3))};
#pragma GCC unroll 4
            for (std::size_t k = 0; k < 4; ++k) {
                entries[i + k] = four[k];
            }
        }
    }
    for (; i < size; i = uncounted(i + 1)) {
        entries[i] = entry(i);
    }
}

/// An array of a run-time size, in a block of the current `Workspace` if there is one.
template <class E>
class Buffer {
  public:
    Buffer() = default;

    /// Numbers start with no value.
    explicit Buffer(std::size_t size);

    template <class Entry>
    static Buffer generate(std::size_t size, Entry entry);

    Buffer(const Buffer& other);
    Buffer(Buffer&& other) noexcept
        : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}

    Buffer& operator=(const Buffer& other);
    Buffer& operator=(Buffer&& other) noexcept {
        std::swap(data_, other.data_);
        std::swap(size_, other.size_);
        return *this;
    }

    ~Buffer();

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] E* data() { return data_; }
    [[nodiscard]] const E* data() const { return data_; }
    [[nodiscard]] E* begin() { return data_; }
    [[nodiscard]] E* end() { return data_ + size_; }
    [[nodiscard]] const E* begin() const { return data_; }
    [[nodiscard]] const E* end() const { return data_ + size_; }
    E& operator[](std::size_t i) { return data_[i]; }
    const E& operator[](std::size_t i) const { return data_[i]; }

    friend bool operator==(const Buffer& a, const Buffer& b) {
        return std::equal(a.begin(), a.end(), b.begin(), b.end());
    }

  private:
    [[gnu::noinline]] void reallocate(std::size_t size) { *this = Buffer(size); }

    static_assert(alignof(E) <= block_alignment);

    E* data_ = nullptr;
    std::size_t size_ = 0;
};

// These are not declared inline, so that they are copied into the hot loops of `inline_all` only.

template <class E>
Buffer<E>::Buffer(std::size_t size)
    : data_(static_cast<E*>(Workspace::take(size * sizeof(E)))), size_(size) {
    std::uninitialized_default_construct_n(data_, size_);
}

template <class E>
Buffer<E>::Buffer(const Buffer& other) : Buffer(other.size_) {
    fill_entries(data_, size_, [source = other.data_](std::size_t i) { return source[i]; });
}

template <class E>
Buffer<E>& Buffer<E>::operator=(const Buffer& other) {
    if (size_ != other.size_) [[unlikely]] {
        reallocate(other.size_);
    }
    if (this != &other) {
        fill_entries(data_, size_, [source = other.data_](std::size_t i) { return source[i]; });
    }
    return *this;
}

template <class E>
Buffer<E>::~Buffer() {
    std::destroy_n(data_, size_);
    Workspace::give(data_, size_ * sizeof(E));
}

template <class E>
template <class Entry>
Buffer<E> Buffer<E>::generate(std::size_t size, Entry entry) {
    Buffer made(size);
    fill_entries(made.data_, size, entry);
    return made;
}

} // namespace odelith::detail
