#pragma once

#include <odelith/core/math.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/adaptive.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace odelith::detail {

/// The last states of a run, some steps apart. Their divided difference of order `Order` says how
/// long a step could be if only the smoothness of the solution held it back.
template <class T, std::size_t N, std::size_t Order>
class Smoothness {
  public:
    void forget() { count_ = 0; }

    /// `gap` is the time since the state before.
    void add(const Vector<T, N>& x, double gap) {
        newest_ = (newest_ + 1) % kept;
        states_[newest_] = x;
        gaps_[newest_] = gap;
        ++count_;
    }

    /// Whether a stiff method whose error falls with that power of the step would pass one of `h`.
    [[nodiscard]] bool allows(double h, const ErrorScale<T, N>& scale) const {
        if (count_ < kept) {
            return false;
        }
        const auto slot = [&](std::size_t j) { return (newest_ + 1 + j) % kept; };
        std::array<double, kept> times{}; // in units of h
        for (std::size_t j = 1; j < kept; ++j) {
            times[j] = times[j - 1] + (gaps_[slot(j)] / h);
        }
        const Vector<T, N>& last = states_[newest_];
        auto error = Vector<T, N>::zeros(last.size());
        for (std::size_t j = 0; j < Order; ++j) {
            double weight = error_constant;
            for (std::size_t k = 0; k < kept; ++k) {
                weight /= k == j ? 1 : times[j] - times[k];
            }
            error += static_cast<T>(weight) * (states_[slot(j)] - last);
        }
        return squared_size(error, scale.weights(last, last)) < 1;
    }

  private:
    static constexpr std::size_t kept = Order + 1;
    /// Radau IIA estimates 0.027 h^4 times the divided difference, and aims at a third of the
    /// tolerance.
    static constexpr double error_constant = 0.08;

    std::array<Vector<T, N>, kept> states_{};
    std::array<double, kept> gaps_{};
    std::size_t newest_ = 0;
    std::size_t count_ = 0;
};

inline constexpr int steps_between_looks = 6;

/// The steps since a detector last looked.
struct RecentSteps {
    double step = 0; ///< Their mean length.
    int count = steps_between_looks;
    double reach = 0;  ///< That times the fastest rate.
    int stages = 0;    ///< The calls of `rhs` in an explicit step.
    bool held = false; ///< Their error kept them short, and not a stop or a bound.
    bool tiny = false; ///< Next to the run so far.
};

/// Decides whether an explicit method or a stiff one, whose error falls with the power `Order` of
/// the step, covers more time for its work.
template <class T, std::size_t N, std::size_t Order>
class StiffnessDetector {
  public:
    static constexpr int steps_between_looks = detail::steps_between_looks;

    [[nodiscard]] bool stiff() const { return stiff_; }

    /// After every few steps, with the state at their end.
    void update(const RecentSteps& last, const Vector<T, N>& x, const ErrorScale<T, N>& scale) {
        if (stiff_) {
            paid_off_ = paid_off_ || last.reach > 2 * break_even_;
            votes_ = last.reach < 0.7 * break_even_ ? votes_ + 1 : 0;
            if (votes_ >= 2) {
                change();
            }
            return;
        }
        // Below this reach, it is not the fastest rate that keeps the steps short.
        const bool suspect = last.held && last.reach > 0.6;
        suspect ? smoothness_.add(x, last.count * last.step) : smoothness_.forget();
        const double cost = stiff_stages / last.stages;
        // A change of method has its own cost, so the promise must be well above breaking even.
        const double gain = suspect ? 1.5 * max(cost, least_break_even / last.reach) : 0;
        votes_ = suspect && smoothness_.allows(gain * last.step, scale) ? votes_ + 1 : 0;
        // The reach misses a rate that holds only very near 0, as in x / (x + 0.001) among
        // millions, and noise hides smoothness. So a long crawl also earns the stiff method a try.
        crawl_ = last.tiny || (suspect && last.reach > 2.5) ? crawl_ + 1 : 0;
        const bool crawls = crawl_ > longest_crawl_;
        if (votes_ >= patience_ || crawls) {
            longest_crawl_ *= crawls ? 2 : 1;
            change();
            break_even_ = max(least_break_even, cost * min(last.reach, 0.6 * last.stages));
        }
    }

    void change() {
        if (stiff_) {
            // A stiff phase that never outran explicit steps was a mistake, to be made less often.
            patience_ = paid_off_ ? 1 : std::min(4 * patience_, 1024);
        }
        stiff_ = !stiff_;
        paid_off_ = false;
        votes_ = 0;
        crawl_ = 0;
        break_even_ = least_break_even;
        smoothness_.forget();
    }

  private:
    /// A stiff step takes about as long as this many explicit stages.
    static constexpr double stiff_stages = 30;
    /// An explicit method is stable up to about half this reach.
    static constexpr double least_break_even = 6;

    Smoothness<T, N, Order> smoothness_;
    double break_even_ = least_break_even; ///< The reach from which stiff steps are the cheaper.
    std::size_t crawl_ = 0;
    std::size_t longest_crawl_ = 100;
    int votes_ = 0;
    int patience_ = 1;
    bool stiff_ = false;
    bool paid_off_ = false;
};

} // namespace odelith::detail
