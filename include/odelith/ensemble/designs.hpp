#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/setting.hpp>
#include <odelith/ensemble/between.hpp>
#include <odelith/ensemble/fingerprint.hpp>
#include <odelith/ensemble/sampling.hpp>
#include <odelith/ensemble/sobol_points.hpp>

#include <range/v3/view/facade.hpp>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace odelith {
namespace detail {

inline constexpr std::size_t member_limit = std::size_t{1} << 48;

/// Also catches a negative count that was passed as a `std::size_t`.
inline std::size_t checked_count(std::size_t count, std::size_t times = 1) {
    if (count > member_limit / times) {
        raise(ErrorCode::limit_reached, "a design may have from 0 to {} members, not {:.6g}",
              member_limit,
              static_cast<double>(static_cast<std::ptrdiff_t>(count)) * static_cast<double>(times));
    }
    return count * times;
}

/// All that a design's members depend on.
template <class P>
struct Definition {
    const P* base;
    std::uint64_t arguments;
};

inline Fingerprint fingerprint_of_sample(const char* kind, const std::vector<Between>& ranges,
                                         std::uint64_t seed) {
    Fingerprint print;
    print.add(kind, seed);
    for (const Between& range : ranges) {
        print.add(range.name, range.low, range.high, range.spacing);
    }
    return print;
}

} // namespace detail

/// Variations of one problem: a random-access view that makes each member when it is asked for.
template <detail::AnyProblem P>
class Design : public ranges::view_facade<Design<P>, ranges::finite> {
  public:
    /// The value that a member has for the name at that position.
    using Values = std::function<double(std::size_t member, std::size_t position)>;

    Design() = default;
    /// The library's own designs add a fingerprint of all that `values` depends on.
    Design(const P& base, const std::vector<std::string>& names, std::size_t size, Values values,
           std::optional<detail::Fingerprint> arguments = std::nullopt)
        : plan_(std::make_shared<const Plan>(
              Plan{base, names, detail::find_settings(detail::every_setting(base), names),
                   std::move(values), arguments})),
          size_(detail::checked_count(size)) {}

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] const std::vector<std::string>& names() const { return plan_->names; }
    [[nodiscard]] double value(std::size_t member, std::size_t position) const {
        return plan_->values(checked(member, size_), checked(position, names().size()));
    }
    [[nodiscard]] P operator[](std::size_t member) const {
        return plan_->make(checked(member, size_));
    }

  private:
    friend ranges::range_access;

    friend std::optional<detail::Definition<P>> definition_of(const Design& design) {
        const Plan* const plan = design.plan_.get();
        if (plan == nullptr || !plan->arguments) {
            return std::nullopt;
        }
        return detail::Definition<P>{&plan->base, plan->arguments->value()};
    }

    static std::size_t checked(std::size_t index, std::size_t size) {
        if (index >= size) {
            detail::raise(ErrorCode::invalid_input, "the index {} is outside a design's {}", index,
                          size);
        }
        return index;
    }

    struct Plan {
        P base;
        std::vector<std::string> names;
        std::vector<detail::Setting> settings;
        Values values;
        std::optional<detail::Fingerprint> arguments;

        [[nodiscard]] P make(std::size_t member) const {
            P problem = base;
            for (std::size_t k = 0; k < settings.size(); ++k) {
                settings[k].set(problem, static_cast<typename P::Scalar>(values(member, k)));
            }
            return problem;
        }
    };

    struct Cursor {
        const Plan* plan = nullptr;
        std::ptrdiff_t member = 0;

        [[nodiscard]] P read() const { return plan->make(static_cast<std::size_t>(member)); }
        void next() { ++member; }
        void prev() { --member; }
        void advance(std::ptrdiff_t by) { member += by; }
        [[nodiscard]] bool equal(const Cursor& other) const { return member == other.member; }
        [[nodiscard]] std::ptrdiff_t distance_to(const Cursor& other) const {
            return other.member - member;
        }
    };

    [[nodiscard]] Cursor begin_cursor() const { return {plan_.get(), 0}; }
    [[nodiscard]] Cursor end_cursor() const {
        return {plan_.get(), static_cast<std::ptrdiff_t>(size_)};
    }

    std::shared_ptr<const Plan> plan_;
    std::size_t size_ = 0;
};

/// One axis of a grid: listed values, or a number of them from `low` to `high`, both included.
class Axis {
  public:
    Axis(std::string name, std::vector<double> values)
        : range_{.name = std::move(name)}, listed_(std::move(values)), size_(listed_.size()) {
        check_size();
    }

    template <std::integral Count>
    Axis(std::string name, double low, double high, Count count, Spacing spacing = Spacing::linear)
        : range_{std::move(name), low, high, spacing},
          size_(count > 0 ? static_cast<std::size_t>(count) : 0) {
        detail::check_range(range_);
        check_size();
        if (size_ == 1 && low != high) {
            detail::raise(ErrorCode::invalid_input, "one value of {} cannot span {} to {}",
                          range_.name, low, high);
        }
    }

    [[nodiscard]] const std::string& name() const { return range_.name; }
    [[nodiscard]] std::size_t size() const { return size_; }

    [[nodiscard]] double operator[](std::size_t i) const {
        return listed_.empty()
                   ? range_.at(i == 0 ? 0 : static_cast<double>(i) / static_cast<double>(size_ - 1))
                   : listed_[i];
    }

  private:
    friend void add_axis(detail::Fingerprint& print, const Axis& axis) {
        const Between& range = axis.range_;
        print.add(range.name, range.low, range.high, range.spacing, axis.size_);
        for (const double value : axis.listed_) {
            print.add(value);
        }
    }

    void check_size() const {
        if (size_ == 0) {
            detail::raise(ErrorCode::invalid_input, "the axis {} needs at least one value",
                          range_.name);
        }
    }

    Between range_;
    std::vector<double> listed_;
    std::size_t size_;
};

/// Every combination of the axes' values. The last axis changes fastest.
template <detail::AnyProblem P>
Design<P> grid(const P& base, const std::vector<Axis>& axes) {
    std::vector<std::string> names(axes.size());
    std::vector<std::size_t> strides(axes.size());
    std::size_t size = 1;
    detail::Fingerprint arguments;
    for (std::size_t k = axes.size(); k-- > 0;) {
        names[k] = axes[k].name();
        add_axis(arguments, axes[k]);
        strides[k] = size;
        size = detail::checked_count(axes[k].size(), size);
    }
    return {base, names, size,
            [axes, strides](std::size_t member, std::size_t k) {
                return axes[k][member / strides[k] % axes[k].size()];
            },
            arguments};
}

/// Cuts each range into `count` slices, and gives each slice to one member at random.
template <detail::AnyProblem P>
Design<P> latin_hypercube(const P& base, const std::vector<Between>& ranges, std::size_t count,
                          std::uint64_t seed) {
    return {base, detail::checked_names(ranges), count,
            [ranges, points = detail::LatinPoints{count, seed}](std::size_t member, std::size_t k) {
                return ranges[k].at(points(member, k));
            },
            detail::fingerprint_of_sample("latin_hypercube", ranges, seed)};
}

/// Scrambled Sobol points, which fill the ranges most evenly when `count` is a power of 2.
template <detail::AnyProblem P>
Design<P> sobol_sample(const P& base, const std::vector<Between>& ranges, std::size_t count,
                       std::uint64_t seed) {
    return {base, detail::checked_names(ranges), count,
            [ranges, points = detail::SobolPoints(ranges.size(), seed)](
                std::size_t member, std::size_t k) { return ranges[k].at(points(member, k)); },
            detail::fingerprint_of_sample("sobol_sample", ranges, seed)};
}

} // namespace odelith
