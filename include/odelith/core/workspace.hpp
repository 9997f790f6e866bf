#pragma once

#include <array>
#include <cstddef>
#include <cstring>
#include <new>
#include <utility>

namespace odelith::detail {

/// Keeps the blocks of memory that a solve has finished with, so that its steps need not allocate.
/// Every block is an allocation of its own, so it may outlive the workspace or leave its thread.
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
        for (std::size_t i = 0; i < count && bytes > 0; ++i) {
            lists_[0].bytes = bytes;
            lists_[0].push(allocate(bytes));
        }
    }

    Workspace(const Workspace& other) : Workspace(other.bytes_, other.count_) {}
    Workspace(Workspace&& other) noexcept : bytes_(other.bytes_), count_(other.count_) {
        swap_lists(other);
    }
    // Any blocks will do, so there is nothing to assign.
    // NOLINTNEXTLINE(cert-oop54-cpp)
    Workspace& operator=(const Workspace& /*other*/) { return *this; }
    Workspace& operator=(Workspace&& other) noexcept {
        swap_lists(other);
        return *this;
    }
    ~Workspace() = default;

    [[gnu::noinline]] static void* take(std::size_t bytes) {
        FreeList* const list = list_for(bytes);
        return list != nullptr && list->length > 0 ? list->pop() : allocate(bytes);
    }

    [[gnu::noinline]] static void give(void* block, std::size_t bytes) noexcept {
        FreeList* const list = list_for(bytes);
        if (list != nullptr && list->length < longest_list) {
            list->push(block);
        } else {
            ::operator delete(block);
        }
    }

  private:
    /// Each block starts with the address of the next.
    struct FreeList {
        std::size_t bytes = 0;
        std::size_t length = 0;
        void* first = nullptr;

        FreeList() = default;
        FreeList(const FreeList&) = delete;
        FreeList(FreeList&&) = delete;
        FreeList& operator=(const FreeList&) = delete;
        FreeList& operator=(FreeList&&) = delete;
        ~FreeList() {
            while (length > 0) {
                ::operator delete(pop());
            }
        }

        void push(void* block) {
            std::memcpy(block, static_cast<const void*>(&first), sizeof(first));
            first = block;
            ++length;
        }

        void* pop() {
            void* const block = first;
            std::memcpy(static_cast<void*>(&first), block, sizeof(first));
            --length;
            return block;
        }
    };

    static constexpr std::size_t longest_list = 4096;
    static constexpr std::size_t list_count = 12;

    static void* allocate(std::size_t bytes) {
        return ::operator new(bytes < sizeof(void*) ? sizeof(void*) : bytes);
    }

    static FreeList* list_for(std::size_t bytes) {
        for (std::size_t i = 0; current != nullptr && i < list_count; ++i) {
            FreeList& list = current->lists_[i];
            if (list.bytes == bytes || list.bytes == 0) {
                list.bytes = bytes;
                return &list;
            }
        }
        return nullptr;
    }

    void swap_lists(Workspace& other) noexcept {
        for (std::size_t i = 0; i < list_count; ++i) {
            std::swap(lists_[i].bytes, other.lists_[i].bytes);
            std::swap(lists_[i].length, other.lists_[i].length);
            std::swap(lists_[i].first, other.lists_[i].first);
        }
    }

    // NOLINTNEXTLINE(*-avoid-non-const-global-variables)
    static inline thread_local Workspace* current = nullptr;

    std::array<FreeList, list_count> lists_;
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
