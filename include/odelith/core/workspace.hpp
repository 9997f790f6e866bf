#pragma once

#include <odelith/core/block_cache.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// Keeps the blocks of memory that a solve has finished with, so that its steps need not allocate.
/// Small ones go to the thread's `BlockCache` instead.
class Workspace {
  public:
    /// While it lives, its thread takes blocks from the workspace and gives them back to it.
    class [[nodiscard]] Scope {
      public:
        explicit Scope(Workspace& workspace) : outer_(std::exchange(current, &workspace)) {}
        Scope(const Scope&) = delete;
        Scope(Scope&&) = delete;
        Scope& operator=(const Scope&) = delete;
        Scope& operator=(Scope&&) = delete;
        ~Scope() { current = outer_; }

      private:
        Workspace* outer_;
    };

    /// Starts with `count` blocks of this size.
    Workspace(std::size_t bytes, std::size_t count) : bytes_(bytes), count_(count) {
        if (is_small(bytes)) {
            BlockCache::reserve(bytes, count);
            return;
        }
        for (std::size_t i = 0; i < count && bytes > 0; ++i) {
            sizes_[0] = bytes;
            lists_[0].push(allocate_large(bytes));
        }
    }

    Workspace(const Workspace& other) : Workspace(other.bytes_, other.count_) {}
    Workspace(Workspace&& other) noexcept
        : sizes_(other.sizes_), lists_(std::exchange(other.lists_, {})), bytes_(other.bytes_),
          count_(other.count_) {}
    // Any blocks will do, so there is nothing to assign.
    // NOLINTNEXTLINE(cert-oop54-cpp)
    Workspace& operator=(const Workspace& /*other*/) { return *this; }
    Workspace& operator=(Workspace&& /*other*/) noexcept { return *this; }
    ~Workspace() {
        for (FreeList& list : lists_) {
            list.clear();
        }
    }

    static void* take(std::size_t bytes) {
        return is_small(bytes) ? BlockCache::take(bytes) : take_large(bytes);
    }

    /// The block may be null, if it has 0 bytes.
    static void give(void* block, std::size_t bytes) noexcept {
        if (is_small(bytes)) {
            BlockCache::give(block, bytes);
        } else if (bytes > 0) {
            give_large(block, bytes);
        }
    }

  private:
    static constexpr std::size_t longest_list = 4096;
    static constexpr std::size_t list_count = 24;

    static constexpr bool is_small(std::size_t bytes) { return bytes - 1 < BlockCache::largest; }

    static void* allocate_large(std::size_t bytes) { return allocate_block(bytes + sizeof(void*)); }

    [[gnu::noinline]] static void* take_large(std::size_t bytes) {
        if (bytes == 0) {
            return nullptr;
        }
        FreeList* const list = list_for(bytes);
        return list != nullptr && list->length > 0 ? list->pop() : allocate_large(bytes);
    }

    [[gnu::noinline]] static void give_large(void* block, std::size_t bytes) noexcept {
        FreeList* const list = list_for(bytes);
        if (list != nullptr && list->length < longest_list) {
            list->push(block);
        } else {
            free_block(block);
        }
    }

    static FreeList* list_for(std::size_t bytes) {
        for (std::size_t i = 0; current != nullptr && i < list_count; ++i) {
            if (std::size_t& size = current->sizes_[i]; size == bytes || size == 0) {
                size = bytes;
                return &current->lists_[i];
            }
        }
        return nullptr;
    }

    // NOLINTNEXTLINE(*-avoid-non-const-global-variables)
    static inline thread_local Workspace* current = nullptr;

    std::array<std::size_t, list_count> sizes_{};
    std::array<FreeList, list_count> lists_{};
    std::size_t bytes_;
    std::size_t count_;
};

/// For a solve that keeps everything in its own objects.
struct NoWorkspace {
    struct Scope {
        constexpr explicit Scope(NoWorkspace& /*workspace*/) {}
    };

    constexpr NoWorkspace(std::size_t /*bytes*/, std::size_t /*count*/) {}
};

} // namespace odelith::detail
