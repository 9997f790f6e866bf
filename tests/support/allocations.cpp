#include "support/allocations.hpp"

#include <cstdlib>
#include <new>

// NOLINTBEGIN(*-no-malloc, *-owning-memory): this is the allocator
namespace {

std::size_t& count() {
    static std::size_t calls = 0;
    return calls;
}

void* acquire(std::size_t size, std::size_t alignment) noexcept {
    ++count();
    return std::aligned_alloc(alignment, ((size / alignment) + 1) * alignment);
}

void* or_throw(void* block) { return block != nullptr ? block : throw std::bad_alloc(); }

} // namespace

std::size_t support::allocations() { return count(); }

void* operator new(std::size_t size) { return or_throw(acquire(size, alignof(std::max_align_t))); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
    return acquire(size, alignof(std::max_align_t));
}
void* operator new(std::size_t size, std::align_val_t alignment) {
    return or_throw(acquire(size, static_cast<std::size_t>(alignment)));
}
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
    std::free(block);
}
// NOLINTEND(*-no-malloc, *-owning-memory)
