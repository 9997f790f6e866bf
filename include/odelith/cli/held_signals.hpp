#pragma once

#include <array>
#include <csignal>
#include <cstddef>

namespace odelith::detail {

/// While it lives, a request to stop waits, so that a draft can be removed first.
class HeldSignals {
  public:
    HeldSignals() {
        for (std::size_t i = 0; i < signals.size(); ++i) {
            before_[i] = std::signal(signals[i], [](int signal) { pending = signal; });
        }
    }
    HeldSignals(const HeldSignals&) = delete;
    HeldSignals(HeldSignals&&) = delete;
    HeldSignals& operator=(const HeldSignals&) = delete;
    HeldSignals& operator=(HeldSignals&&) = delete;
    ~HeldSignals() {
        for (std::size_t i = 0; i < signals.size(); ++i) {
            static_cast<void>(std::signal(signals[i], before_[i]));
        }
        if (const int signal = pending; signal != 0) {
            pending = 0;
            static_cast<void>(std::raise(signal));
        }
    }

    [[nodiscard]] static bool interrupted() { return pending != 0; }

  private:
    static constexpr std::array signals{SIGINT, SIGTERM};
    static inline volatile std::sig_atomic_t pending =
        0; // NOLINT(*-avoid-non-const-global-variables)

    std::array<void (*)(int), signals.size()> before_{};
};

} // namespace odelith::detail
