#pragma once

#include <odelith/platform/build_checks.hpp>

#include <cfloat>

#if LDBL_MANT_DIG < 64 || LDBL_MAX_EXP < 16384
#include <boost/multiprecision/cpp_bin_float.hpp>
#endif

namespace odelith::detail {

/// A float with at least the digits and the range of x86's `long double`. Where `long double` is
/// only a `double`, as on Apple's ARM processors and with MSVC, it is computed in software.
#if LDBL_MANT_DIG < 64 || LDBL_MAX_EXP < 16384
using Extended = boost::multiprecision::cpp_bin_float_double_extended;
#else
using Extended = long double;
#endif

} // namespace odelith::detail
