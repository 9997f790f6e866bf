#pragma once

#include <odelith/cli/outputs.hpp>
#include <odelith/cli/scenario.hpp>
#include <odelith/ensemble/options.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <optional>
#include <ostream>
#include <string>
#include <utility>

namespace odelith::detail {

/// For a sweep, which knows its size: it starts at once, and is wiped when it is full.
inline Progress progress_bar(std::ostream& terminal) {
    return progress(
        [&terminal, last_percent = std::size_t{101}](std::size_t done, std::size_t total) mutable {
            if (const std::size_t percent = 100 * done / total;
                percent != std::exchange(last_percent, percent)) {
                terminal << fmt::format("\r[{:<40}] {:3}%{}", std::string(percent * 40 / 100, '#'),
                                        percent, done == total ? "\r\x1b[K" : "")
                         << std::flush;
            }
        });
}

/// Shows on a terminal how far some work has come, once it has taken a second.
class ProgressLine {
    using Time = std::chrono::steady_clock;

  public:
    ProgressLine(const Console& console, std::string work)
        : console_(&console), work_(std::move(work)) {}

    ProgressLine(const ProgressLine&) = delete;
    ProgressLine(ProgressLine&&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ProgressLine& operator=(ProgressLine&&) = delete;
    ~ProgressLine() { wipe(); }

    /// Without a share, it shows only the time.
    void show(std::optional<double> share) {
        const Time::time_point now = Time::now();
        if (!console_->err_is_terminal || now < due_) {
            return;
        }
        due_ = now + std::chrono::milliseconds(200);
        visible_ = true;
        const double done = share && *share > 0 ? std::min(*share, 1.0) : 0;
        console_->err << fmt::format(
                             "\r{} {}{} s\x1b[K", work_,
                             share ? fmt::format(
                                         "[{:<30}] {:3.0f}% ",
                                         std::string(static_cast<std::size_t>(30 * done), '#'),
                                         100 * done)
                                   : "",
                             std::chrono::duration_cast<std::chrono::seconds>(now - start_).count())
                      << std::flush;
    }

    /// Before anything else is written.
    void wipe() {
        if (std::exchange(visible_, false)) {
            console_->err << "\r\x1b[K" << std::flush;
        }
    }

    [[nodiscard]] Progress as_option() {
        return !console_->err_is_terminal
                   ? Progress()
                   : progress([this](std::size_t done, std::size_t total) {
                         show(static_cast<double>(done) / static_cast<double>(total));
                     });
    }

  private:
    const Console* console_;
    std::string work_;
    Time::time_point start_ = Time::now();
    Time::time_point due_ = start_ + std::chrono::seconds(1);
    bool visible_ = false;
};

/// A scenario whose `rhs` keeps a progress line going, for work that reports nothing itself.
class WatchedScenario : ModelTable {
  public:
    ScenarioProblem problem;
    mutable ProgressLine line;

    /// With the end of a run, the line shows the share of it that is done.
    WatchedScenario(const ScenarioProblem& scenario, const Console& console, std::string work,
                    std::optional<double> end)
        : ModelTable(*scenario.base.model.table), problem(scenario), line(console, std::move(work)),
          real_(rhs[0]), end_(end) {
        if (console.err_is_terminal) {
            rhs[0] = &watched;
            problem.base.model.table = this;
        }
    }

  private:
    static void watched(const ModelTable& table, void* slope, const void* t, const void* x,
                        const void* p, RhsScratch& scratch) {
        const auto& self = static_cast<const WatchedScenario&>(table);
        if (++self.calls_ % 256 == 0) {
            const double start = self.problem.base.span.start;
            self.line.show(self.end_ ? std::optional((*static_cast<const double*>(t) - start) /
                                                     (*self.end_ - start))
                                     : std::nullopt);
        }
        self.real_(table, slope, t, x, p, scratch);
    }

    Rhs real_;
    std::optional<double> end_;
    mutable std::size_t calls_ = 0;
};

} // namespace odelith::detail
