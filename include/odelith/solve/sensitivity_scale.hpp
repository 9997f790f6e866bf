#pragma once

#include <odelith/solve/small_value_control.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <type_traits>

namespace odelith::detail {

/// A `SmallValueControl` for a state that may carry sensitivities. It sees only the values, since a
/// derivative may be small or negative with no harm. Each derivative is allowed the error of its
/// compartment, besides its own relative one.
template <class P, bool MaySetTolerance>
class SensitivityScale {
    using X = Vector<double, dynamic>;
    using Point = detail::Point<double, dynamic>;
    using Scale = ErrorScale<double, dynamic>;

  public:
    template <class Stepping>
    SensitivityScale(const P& problem, const Stepping& tolerance, const Scale& scale)
        : count_(std::min(problem.model.table->value_count, scale.absolute.size())),
          own_{scale.relative, leading(scale.absolute, count_)}, control_(problem, tolerance, own_),
          slack_(checked_by_caller(problem.model) ? 100 : 1) {}

    void restart(const X* reached, const Point& start, Scale& scale) {
        control_.restart(reached, values_of(start, to_), own_);
        spread(start.x, scale);
    }

    [[nodiscard]] bool needs_inspection(const X& from, const X& to) const {
        return control_.needs_inspection(from, to);
    }

    template <class F>
    double cut_off(F& f, const Point& from, Point& to, const Scale& /*scale*/) {
        Point cut{to.t, leading(to.x, count_)};
        const double error = control_.cut_off(f, values_of(from, from_), cut, own_);
        std::copy(cut.x.begin(), cut.x.end(), to.x.begin());
        return error;
    }

    template <class F>
    void inspect(const F& f, const Point& from, const Point& to, Warnings& warnings) {
        control_.inspect(f, values_of(from, from_), values_of(to, to_), warnings);
    }

    template <class F>
    void look_for_hidden_growth(const F& f, const Point& at, const Span<double>& span,
                                Warnings& warnings) {
        control_.look_for_hidden_growth(f, values_of(at, to_), span, warnings);
    }

    template <class F>
    void follow(F& f, const StepEnds<double, dynamic>& step, const X& slope, Scale& scale) {
        control_.follow(f, step, slope, own_);
        spread(step.to.x, scale);
    }

    template <class F>
    bool allow_noise(F& f, const Point& at, const X& slope, double h, Scale& scale) {
        const bool found =
            control_.allow_noise(f, values_of(at, to_), leading(slope, count_), h, own_);
        spread(at.x, scale);
        return found;
    }

    bool allow_onset(const X& from, const X& to, Scale& scale) {
        const bool found = control_.allow_onset(leading(from, count_), leading(to, count_), own_);
        spread(from, scale);
        return found;
    }

  private:
    const Point& values_of(const Point& point, Point& copy) const {
        if (point.x.size() == count_) {
            return point; // NOLINT(bugprone-return-const-ref-from-parameter): it is used at once
        }
        copy = {point.t, leading(point.x, count_)};
        return copy;
    }

    void spread(const X& x, Scale& scale) const {
        std::copy(own_.absolute.begin(), own_.absolute.end(), scale.absolute.begin());
        const std::size_t width = x.size() > count_ ? (x.size() / count_) - 1 : 0;
        for (std::size_t i = 0; width > 0 && i < count_; ++i) {
            // An empty compartment gives no scale, so its derivatives get that of rounding.
            const double allowed =
                own_.absolute[i] + (x[i] == 0 ? epsilon<double>() : own_.relative * std::abs(x[i]));
            fill_entries(&scale.absolute[count_ + (i * width)], width,
                         [&](std::size_t /*k*/) { return slack_ * allowed; });
        }
    }

    std::size_t count_;
    Scale own_;
    SmallValueControl<P, MaySetTolerance> control_;
    double slack_;
    Point from_{};
    Point to_{};
};

template <class P, bool MaySetTolerance>
using SmallValueControlFor =
    std::conditional_t<is_erased<typename P::Model>, SensitivityScale<P, MaySetTolerance>,
                       SmallValueControl<P, MaySetTolerance>>;

} // namespace odelith::detail
