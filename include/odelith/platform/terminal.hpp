#pragma once

#if !defined(ODELITH_PORTABLE) && (defined(__unix__) || defined(__APPLE__))
#include <unistd.h>
#endif

namespace odelith::detail {

/// Standard C++ cannot tell, and output that is fit for a file does no harm on a terminal.
inline bool standard_error_is_terminal() {
#if !defined(ODELITH_PORTABLE) && (defined(__unix__) || defined(__APPLE__))
    return ::isatty(STDERR_FILENO) != 0;
#else
    return false;
#endif
}

} // namespace odelith::detail
