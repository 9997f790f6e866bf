#pragma once

#include <cstddef>

namespace support {

/// The calls of `operator new` so far, in a program that links allocations.cpp.
std::size_t allocations();

template <class Call>
std::size_t allocations_in(Call call) {
    const std::size_t before = allocations();
    call();
    return allocations() - before;
}

} // namespace support
