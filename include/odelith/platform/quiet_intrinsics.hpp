#pragma once

// Before 12.3, g++ 12 warns of its own AVX-512 intrinsics wherever they are inlined, system header
// or not (GCC bug 105593). This silences only those lines, provided that it comes before Eigen.
#if defined(__AVX512F__) && defined(__GNUC__) && !defined(__clang__) && __GNUC__ == 12 &&          \
    __GNUC_MINOR__ < 3
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif
