#pragma once

#include <cfenv>

namespace odelith::detail {

/// The calling thread's rounding mode and treatment of subnormal numbers.
inline std::fenv_t float_environment() {
    std::fenv_t environment{};
    std::fegetenv(&environment);
    return environment;
}

/// While it lives, this thread computes as another does. OpenMP keeps its threads from one sweep to
/// the next, with the environment that they were born with.
class ScopedFloatEnvironment {
  public:
    explicit ScopedFloatEnvironment(const std::fenv_t& wanted) { std::fesetenv(&wanted); }
    ScopedFloatEnvironment(const ScopedFloatEnvironment&) = delete;
    ScopedFloatEnvironment(ScopedFloatEnvironment&&) = delete;
    ScopedFloatEnvironment& operator=(const ScopedFloatEnvironment&) = delete;
    ScopedFloatEnvironment& operator=(ScopedFloatEnvironment&&) = delete;
    ~ScopedFloatEnvironment() { std::fesetenv(&own_); }

  private:
    std::fenv_t own_ = float_environment();
};

} // namespace odelith::detail
