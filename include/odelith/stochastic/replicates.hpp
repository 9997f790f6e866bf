#pragma once

#include <odelith/ensemble/designs.hpp>
#include <odelith/ensemble/task.hpp>
#include <odelith/stochastic/problem.hpp>

#include <range/v3/view/iota.hpp>
#include <range/v3/view/transform.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace odelith {
namespace detail {

template <Indexable Problems>
class Replicates {
    struct Member {
        std::shared_ptr<const Problems> problems;
        std::size_t count = 0;
        std::uint64_t seed = 0;

        auto operator()(std::ptrdiff_t position) const {
            const auto i = static_cast<std::size_t>(position);
            auto member = odelith::stochastic(element(*problems, i / count), seed);
            member.replicate = i;
            return member;
        }
    };

  public:
    Replicates(const Problems& problems, std::size_t count, std::uint64_t seed)
        : size_(std::size(problems) == 0
                    ? 0
                    : checked_count(count, static_cast<std::size_t>(std::size(problems)))),
          members_(ranges::views::iota(std::ptrdiff_t{0}, static_cast<std::ptrdiff_t>(size_)),
                   Member{std::make_shared<const Problems>(problems), count, seed}) {}

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] auto begin() const { return members_.begin(); }
    [[nodiscard]] auto end() const { return members_.end(); }

    [[nodiscard]] auto operator[](std::size_t member) const {
        if (member >= size_) {
            raise(ErrorCode::invalid_input, "the index {} is outside the {} replicates", member,
                  size_);
        }
        return element(members_, member);
    }

  private:
    std::size_t size_;
    ranges::transform_view<ranges::iota_view<std::ptrdiff_t, std::ptrdiff_t>, Member> members_;
};

} // namespace detail

/// `count` independent runs of each of a sized random-access range of problems, one problem after
/// another: a range that makes each member when it is asked for. It keeps a copy of the problems.
template <detail::Indexable Problems>
detail::Replicates<Problems> replicates(const Problems& problems, std::size_t count,
                                        std::uint64_t seed) {
    return {problems, count, seed};
}

/// `count` independent runs of one problem. The first is `stochastic(problem, seed)`.
template <detail::AnyProblem P>
auto replicates(const P& problem, std::size_t count, std::uint64_t seed) {
    return odelith::replicates(std::vector<P>(1, problem), count, seed);
}

} // namespace odelith
