#pragma once

#include <odelith/platform/builtins.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <new>

// The memory of vectors that are not on the stack. Every block is an allocation of its own, so it
// may outlive its solve or leave its thread.
namespace odelith::detail {

/// A cache line, and the widest SIMD register.
inline constexpr std::size_t block_alignment = 64;

/// Aligned by hand, since the aligned `new` is several times slower. The byte before a block holds
/// its distance from the start of the allocation.
[[gnu::noinline]] inline void* allocate_block(std::size_t bytes) {
    auto* const start = static_cast<unsigned char*>(::operator new(bytes + block_alignment));
    // NOLINTNEXTLINE(*-reinterpret-cast)
    const auto address = reinterpret_cast<std::uintptr_t>(start);
    const std::size_t offset = block_alignment - (address % block_alignment);
    start[offset - 1] = static_cast<unsigned char>(offset);
    return start + offset;
}

inline void free_block(void* block) noexcept {
    auto* const bytes = static_cast<unsigned char*>(block);
    ::operator delete(bytes - bytes[-1]);
}

/// Unused blocks of one size. Each starts with the address of the next.
struct FreeList {
    struct Link {
        Link* next;
    };

    Link* first;
    std::size_t length;

    void push(void* block) {
        first = ::new (block) Link{first};
        ++length;
    }

    void* pop() {
        Link* const block = first;
        first = block->next;
        --length;
        return block;
    }

    void clear() {
        while (length > 0) {
            free_block(pop());
        }
    }
};

/// Each thread keeps the small blocks that it has finished with. Allocating them anew would take
/// longer than a whole solve of a small model.
class BlockCache {
  public:
    static constexpr std::size_t largest = has_thread_destructors ? 4096 : 0;

    /// `bytes` must be above 0 and at most `largest`.
    static void* take(std::size_t bytes) {
        FreeList& list = list_for(bytes);
        return list.length > 0 ? list.pop() : allocate(bytes);
    }

    static void give(void* block, std::size_t bytes) noexcept {
        if (FreeList& list = list_for(bytes); list.length < cache.longest_list) [[likely]] {
            list.push(block);
        } else {
            open_or_free(block, list);
        }
    }

    [[gnu::noinline]] static void reserve(std::size_t bytes, std::size_t count) {
        for (std::size_t held = list_for(bytes).length; held < count; ++held) {
            give(allocate(bytes), bytes);
        }
    }

  private:
    /// It has no constructor or destructor, so that using it needs no test.
    struct Lists {
        std::array<FreeList, 64> by_size;
        std::size_t longest_list; ///< 0 before the first block, and once the thread has ended.
        bool opened;
    };

    static FreeList& list_for(std::size_t bytes) {
        return cache.by_size[(bytes - 1) / block_alignment];
    }

    [[gnu::noinline]] static void* allocate(std::size_t bytes) {
        return allocate_block((((bytes - 1) / block_alignment) + 1) * block_alignment);
    }

    [[gnu::noinline]] static void open_or_free(void* block, FreeList& list) noexcept {
        struct AtThreadExit { // NOLINT(*-special-member-functions)
            ~AtThreadExit() {
                cache.longest_list = 0;
                for (FreeList& each : cache.by_size) {
                    each.clear();
                }
            }
        };
        if (cache.opened) {
            free_block(block);
        } else {
            static thread_local const AtThreadExit at_exit{};
            cache.opened = true;
            cache.longest_list = 256;
            list.push(block);
        }
    }

    // NOLINTNEXTLINE(*-avoid-non-const-global-variables)
    static inline thread_local Lists cache{};
};

} // namespace odelith::detail
