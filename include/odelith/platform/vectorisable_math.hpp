#pragma once

#include <cmath>
#include <type_traits>

// The C library's functions under other names, which tell g++ that they have vector versions. It
// can then vectorise a loop over a model's `rhs` on plain reals. Calls by the usual names, in the
// rest of a program, stay as they are.
namespace odelith::detail::vectorisable {

#if defined(__GNUC__) && !defined(__clang__) && !defined(__EDG__) && !defined(ODELITH_PORTABLE) && \
    defined(__x86_64__) && defined(__LP64__) && defined(__GLIBC__) && __GLIBC_MINOR__ >= 22

// A constant argument goes to the builtin, which the compiler can evaluate. Only a template may be
// constexpr whether or not builtins are on.
#define ODELITH_VECTORISABLE(name)                                                                 \
    [[gnu::const, gnu::simd("notinbranch")]] double c_##name(double x) noexcept __asm__(#name);    \
    template <class = void>                                                                        \
    constexpr double name(double x) {                                                              \
        return std::is_constant_evaluated() || __builtin_constant_p(x) ? std::name(x)              \
                                                                       : c_##name(x);              \
    }

ODELITH_VECTORISABLE(exp)
ODELITH_VECTORISABLE(log)
ODELITH_VECTORISABLE(sin)
ODELITH_VECTORISABLE(cos)

#undef ODELITH_VECTORISABLE

#else

using std::cos;
using std::exp;
using std::log;
using std::sin;

#endif

} // namespace odelith::detail::vectorisable
