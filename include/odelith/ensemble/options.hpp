#pragma once

#include <odelith/solve/options.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdlib>
#include <functional>
#include <thread>
#include <utility>

namespace odelith {
namespace detail {

inline constexpr std::size_t thread_limit = 1024;

/// OMP_NUM_THREADS may be a list, whose first entry is for the outermost level. Like OpenMP, this
/// passes over a value that is no count.
inline std::ptrdiff_t default_thread_count() {
    long count = 0;
    if (const char* const setting = std::getenv("OMP_NUM_THREADS")) {
        char* end = nullptr;
        count = std::strtol(setting, &end, 10);
        count = *end == '\0' || *end == ',' || *end == ' ' ? count : 0;
    }
    const std::size_t wanted =
        count > 0 ? static_cast<std::size_t>(count) : std::thread::hardware_concurrency();
    return static_cast<std::ptrdiff_t>(std::clamp<std::size_t>(wanted, 1, thread_limit));
}

} // namespace detail

/// Spreads a sweep over threads, which then share the problems, the model and the options. Without
/// OpenMP it runs on one, with the same results.
class Threads {
  public:
    static constexpr detail::OptionKind kind = detail::OptionKind::threads;

#if defined(_OPENMP)
    static constexpr bool available = true;
#else
    static constexpr bool available = false;
#endif

    /// As many as OMP_NUM_THREADS says, or else as the machine has.
    Threads() : count_(detail::default_thread_count()) {}

    template <std::integral Count>
    constexpr explicit Threads(Count count) : count_(static_cast<std::ptrdiff_t>(count)) {}

    [[nodiscard]] constexpr std::ptrdiff_t count() const { return count_; }

  private:
    std::ptrdiff_t count_;
};

namespace detail {

struct Progress {
    static constexpr OptionKind kind = OptionKind::progress;

    std::function<void(std::size_t, std::size_t)> report;
};

struct Cancellation {
    static constexpr OptionKind kind = OptionKind::cancellation;

    std::function<bool()> wanted;
};

} // namespace detail

/// Calls `report(done, total)` as members finish: from any of the sweep's threads, one at a time.
inline detail::Progress progress(std::function<void(std::size_t, std::size_t)> report) {
    return {std::move(report)};
}

/// Asks `wanted()` in the same way. Once it says yes, no more members are begun.
inline detail::Cancellation cancel_when(std::function<bool()> wanted) {
    return {std::move(wanted)};
}

} // namespace odelith
