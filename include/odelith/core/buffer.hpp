#pragma once

#include <odelith/core/workspace.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <memory>
#include <new>
#include <utility>

namespace odelith::detail {

/// In place of a size that is known only at run time. It equals `std::dynamic_extent`.
inline constexpr std::size_t dynamic = std::numeric_limits<std::size_t>::max();

/// An array of a run-time size, in a block of the current `Workspace` if there is one.
template <class E>
class Buffer {
  public:
    Buffer() = default;

    /// Numbers start with no value.
    explicit Buffer(std::size_t size) : data_(allocate(size)), size_(size) {
        std::uninitialized_default_construct_n(data_, size_);
    }

    Buffer(const Buffer& other) : Buffer(other.size_) { std::copy_n(other.data_, size_, data_); }
    Buffer(Buffer&& other) noexcept
        : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}

    Buffer& operator=(const Buffer& other) {
        if (size_ != other.size_) {
            *this = Buffer(other);
        } else if (this != &other) {
            std::copy_n(other.data_, size_, data_);
        }
        return *this;
    }
    Buffer& operator=(Buffer&& other) noexcept {
        std::swap(data_, other.data_);
        std::swap(size_, other.size_);
        return *this;
    }

    ~Buffer() {
        if (data_ != nullptr) {
            std::destroy_n(data_, size_);
            if constexpr (over_aligned) {
                std::allocator<E>().deallocate(data_, size_);
            } else {
                Workspace::give(data_, size_ * sizeof(E));
            }
        }
    }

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
    static constexpr bool over_aligned = alignof(E) > __STDCPP_DEFAULT_NEW_ALIGNMENT__;

    static E* allocate(std::size_t size) {
        if (size == 0) {
            return nullptr;
        }
        if constexpr (over_aligned) {
            return std::allocator<E>().allocate(size);
        } else {
            return static_cast<E*>(Workspace::take(size * sizeof(E)));
        }
    }

    E* data_ = nullptr;
    std::size_t size_ = 0;
};

} // namespace odelith::detail
