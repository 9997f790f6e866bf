#include "harness.hpp"

#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <new>

namespace {

struct Meter {
    bool on = false;
    std::size_t held = 0;
    std::size_t peak = 0;
};

Meter& meter() {
    static Meter instance;
    return instance;
}

// NOLINTBEGIN(*-no-malloc, *-owning-memory): this is the allocator
void* acquired(void* block) {
    if (block == nullptr) {
        throw std::bad_alloc();
    }
    if (meter().on) {
        meter().held += malloc_usable_size(block);
        meter().peak = std::max(meter().peak, meter().held);
    }
    return block;
}

void release(void* block) {
    if (meter().on) {
        meter().held -= std::min(meter().held, malloc_usable_size(block));
    }
    std::free(block);
}

} // namespace

void* operator new(std::size_t size) { return acquired(std::malloc(size)); }
void* operator new(std::size_t size, std::align_val_t alignment) {
    return acquired(memalign(static_cast<std::size_t>(alignment), size));
}
// NOLINTEND(*-no-malloc, *-owning-memory)
void operator delete(void* block) noexcept { release(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { release(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { release(block); }
void operator delete(void* block, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
    release(block);
}

std::size_t bench::peak_heap(const std::function<void()>& call) {
    meter() = {.on = true};
    call();
    meter().on = false;
    return meter().peak;
}
