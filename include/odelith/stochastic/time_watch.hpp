#pragma once

#include <odelith/scalars/enclosure.hpp>
#include <odelith/scalars/smooth_pieces.hpp>
#include <odelith/scalars/time_dependence.hpp>
#include <odelith/stochastic/process.hpp>

#include <algorithm>

namespace odelith::detail {

/// Knows in each state whether the rates depend on the time, and how far samples may stand for
/// them.
template <class M>
class TimeWatch {
    using State = StateOf<M>;

  public:
    explicit TimeWatch(const Span<double>& span)
        : span_length_(span.end - span.start), pieces_(span_length_ / fine_panels) {}

    void restart(const Process<M>& process, double t, const State& x) {
        use_ = use_over(process, {t, t}, x);
        piece_ = {t, t};
    }

    /// For each new state.
    void follow(const Process<M>& process, double t, const State& x) {
        if (use_.by_state) {
            restart(process, t, x);
            use_.by_state = true;
        }
    }

    [[nodiscard]] bool reads_time() const { return use_.reads; }
    [[nodiscard]] bool never_reads_time() const { return !use_.reads && !use_.by_state; }

    /// The longest time from `t`, and `wanted` at most, over which a few values of a rate may stand
    /// for it.
    double longest_panel(const Process<M>& process, double t, const State& x, double wanted) {
        if (t < piece_.low || t > piece_.high - (pieces_.rounding_at(t) / 4)) {
            const auto use = [&](const Enclosure& times) {
                const TimeUse found = use_over(process, times, x);
                use_.by_state = use_.by_state || found.by_state;
                use_.hides_time = use_.hides_time || found.hides_time;
                return found;
            };
            // A piece that holds for one state only is not worth more than is wanted.
            const double last = use_.by_state ? std::min(t + wanted, process.end) : process.end;
            piece_ = {t, std::max(pieces_.end_of_piece(use, t, last), t + pieces_.rounding_at(t))};
        }
        return std::min(
            {wanted, piece_.high - t, span_length_ / (use_.hides_time ? fine_panels : 512)});
    }

  private:
    static constexpr double fine_panels = 8192;

    static TimeUse use_over(const Process<M>& process, const Enclosure& times, const State& x) {
        return time_use_of(process.model,
                           {process.window.confine(times.low), process.window.confine(times.high)},
                           x, process.parameters);
    }

    double span_length_;
    SmoothPieces pieces_;
    TimeUse use_;
    Enclosure piece_;
};

} // namespace odelith::detail
