#pragma once

#include <odelith/analysis/equilibrium_search.hpp>
#include <odelith/analysis/vector_field.hpp>
#include <odelith/erased/model.hpp>
#include <odelith/scalars/dual.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <numbers>
#include <utility>
#include <vector>

// Finds out whether a model changes with time, within its span.
namespace odelith::detail {

/// Whether `rhs` may compute with the time, compare it or convert it. The time's derivative is NaN,
/// which outlasts a factor of 0, such as the tail of a pulse. Only `min`, `max` and `==` can read
/// the time unseen.
inline bool may_read_time(const ErasedProblem& problem, const VectorXd& x) {
    if (!problem.model.runs_on<ErasedDual>()) {
        return true;
    }
    const auto state = convert_fields<ErasedFields<ErasedDual>>(from_column(x, problem.initial));
    const auto parameters = convert_fields<ErasedFields<ErasedDual>>(problem.parameters);
    const bool was_lost = derivative_lost;
    const unsigned were_doubtful = std::exchange(doubtful_directions, 0U);
    bool reads = false;
    for (const double t : {problem.span.start, (problem.span.start + problem.span.end) / 2}) {
        ErasedDual time(t);
        time.partials[0] = std::numeric_limits<double>::quiet_NaN();
        for (const ErasedDual& slope : flatten(slope_of(problem.model, time, state, parameters))) {
            reads = reads || slope.partials[0] != 0;
        }
    }
    derivative_lost = was_lost;
    return std::exchange(doubtful_directions, were_doubtful) != 0 || reads;
}

/// Among the times that it is shown, finds where the slope at one state is furthest from that at
/// the start. Each costs one call of `rhs`.
class SlopeScan {
  public:
    SlopeScan(const ErasedProblem& problem, const VectorXd& x, const VectorXd& term_sizes)
        : buffers_(problem.initial),
          f_(problem.model, problem.parameters, window_of(problem.span), {}, buffers_),
          x_(flatten(from_column(x, problem.initial))), first_(f_(problem.span.start, x_)),
          sizes_(term_sizes + to_column(first_).cwiseAbs()), furthest_(problem.span.start) {}

    void look_at(double t) {
        const Flat<ErasedState> slope = f_(t, x_);
        for (std::size_t i = 0; i < slope.size(); ++i) {
            if (slope[i] != first_[i] && is_finite(first_[i])) {
                const double change = std::abs(slope[i] - first_[i]) / sizes_(index(i));
                if (const double distance = is_nan(change) ? HUGE_VAL : change; distance > most_) {
                    most_ = distance;
                    furthest_ = t;
                }
            }
        }
    }

    [[nodiscard]] double furthest() const { return furthest_; }

  private:
    RhsBuffers<ErasedModel, double> buffers_;
    System<ErasedModel, double> f_;
    Flat<ErasedState> x_;
    Flat<ErasedState> first_;
    VectorXd sizes_;
    double furthest_;
    double most_ = 0;
};

/// A state so close to `x` that its slope changes with time if the Jacobian at `x` does.
inline VectorXd beside(const VectorXd& x) {
    UniformSequence scatter;
    const double size = extent(x);
    return x.unaryExpr([&](double value) {
        return value + (1e-4 * (1 + scatter()) * (value != 0 ? std::abs(value) : size));
    });
}

/// The model's stops inside the span, and a time in each stretch that they leave.
inline std::vector<double> times_around_stops(const ErasedProblem& problem) {
    std::vector<double> times;
    const auto [first, last] = std::minmax(problem.span.start, problem.span.end);
    double before = first;
    for (const double stop : problem.model.stops()) {
        if (stop > first && stop < last) {
            times.insert(times.end(), {(std::exchange(before, stop) + stop) / 2, stop});
        }
    }
    times.push_back((before + last) / 2);
    return times;
}

/// Lets a row of like states, such as a branch, share the cost of a fine scan.
struct TimeSearch {
    bool is_fine = true;
    std::vector<double> suspects{}; ///< Where fine scans have seen the largest change.
};

/// Whether the slope at `x`, or its Jacobian, differs at some time in the span. A scan finds the
/// likeliest time, and the two are compared there.
inline bool varies_in_time(const ErasedProblem& problem, const VectorXd& x, bool jacobian,
                           TimeSearch& search) {
    const auto known = std::make_shared<Sparsity>();
    const auto field_at = [&](double t) {
        return vector_field(problem.model, problem.parameters, problem.initial, t, known);
    };
    const double start = problem.span.start;
    const VectorXd slope = field_at(start).slope(x);
    const Linearised first = field_at(start).linearised(x);
    const VectorXd allowed = 1e-9 * term_sizes(first, x);
    const auto is_as_first = [&](const VectorField& field) {
        if (!jacobian) {
            return ((field.slope(x) - slope).array().abs() <= allowed.array()).all();
        }
        // The pattern only grows, so the later matrix has every entry of the first.
        const Linearised later = field.linearised(x);
        bool close = true;
        later.by_state().for_each_entry([&](std::size_t i, std::size_t j, double entry) {
            const double was = first.by_state()(i, j);
            close = close && std::abs(entry - was) <= 1e-9 * std::abs(was);
        });
        return close;
    };

    const VectorXd scanned = jacobian ? beside(x) : x;
    SlopeScan scan(problem, scanned, term_sizes(first, scanned));
    for (const double t : times_around_stops(problem)) {
        scan.look_at(t);
    }
    for (const double t : search.suspects) {
        scan.look_at(t);
    }
    Eigen::Index done = 0;
    const auto varies_among = [&](Eigen::Index count) {
        while (done < count) {
            // These shares are in step with no period, and are evenly spread however many they are.
            const double multiple = static_cast<double>(++done) * std::numbers::phi;
            scan.look_at(start + ((multiple - std::floor(multiple)) * (problem.span.end - start)));
        }
        return !is_as_first(field_at(scan.furthest()));
    };
    if (!search.is_fine) {
        return varies_among(64);
    }
    const Eigen::Index finest = std::clamp<Eigen::Index>(2'000'000 / x.size(), 2000, 20'000);
    const bool varies =
        varies_among(500) || (may_read_time(problem, scanned) && varies_among(finest));
    search.suspects.push_back(scan.furthest());
    return varies;
}

inline bool varies_in_time(const ErasedProblem& problem, const VectorXd& x, bool jacobian) {
    TimeSearch search;
    return varies_in_time(problem, x, jacobian, search);
}

} // namespace odelith::detail
