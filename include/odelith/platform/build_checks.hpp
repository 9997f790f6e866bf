#pragma once

#if __cplusplus < 202002L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 202002L)
#error "odelith needs C++20: add -std=c++20"
#include <stop here, before the errors that would follow>
#endif

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "odelith cannot detect NaN or infinity under -ffast-math: add -fno-finite-math-only"
#endif
