#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/system.hpp>

#include <cstddef>
#include <type_traits>
#include <utility>

// One part of a model as a model of its own, so that any method and any Jacobian can take it.
namespace odelith::detail {

template <class M, std::size_t I>
class PartModel {
  public:
    template <class T>
    using State = StateOf<M, T>;
    template <class T>
    using Parameters = ParametersOf<M, T>;

    static constexpr bool reals_only = RealsOnly<M>;

    /// For a tape, which is recorded from a model with its defaults.
    constexpr PartModel()
        requires requires { typename std::bool_constant<(M{}, true)>; }
        : whole_(&defaults<>) {}

    constexpr explicit PartModel(const M& model) : whole_(&model) {}

    [[nodiscard]] constexpr const M& whole() const { return *whole_; }

    template <class T>
        requires ReturnsPart<M, T, I>
    constexpr State<T> rhs(const T& t, const State<T>& x, const Parameters<T>& p) const {
        return whole_->rhs(Part<I>{}, t, x, p);
    }

    template <class T>
        requires(HasPart<M, T, I> && !ReturnsPart<M, T, I>)
    constexpr void rhs_into(State<T>& change, const T& t, const State<T>& x,
                            const Parameters<T>& p) const {
        whole_->rhs_into(Part<I>{}, change, t, x, p);
    }

  private:
    template <class Whole = M>
    static constexpr Whole defaults{};

    const M* whole_;
};

template <class M, std::size_t Count>
constexpr bool check_part_count() {
    constexpr bool has_parts = part_count<M> > 0;
    static_assert(has_parts, "odelith: this method needs a model whose rhs is in parts: give it "
                             "`static constexpr int rhs_parts = 2`, rhs(Part<0>, t, x, p) and "
                             "rhs(Part<1>, t, x, p)");
    constexpr bool as_many = part_count<M> == Count;
    static_assert(!has_parts || as_many,
                  "odelith: the method is for another number of parts than the model's rhs_parts: "
                  "a splitting takes one method for each part, and an implicit-explicit pair "
                  "takes two parts");
    return as_many;
}

/// For a step, whose caller may not have checked the model.
template <class F, std::size_t Count>
constexpr bool check_split_system() {
    if constexpr (check_part_count<typename F::Model, Count>()) {
        return check_parts<typename F::Model, typename F::Scalar>();
    } else {
        return false;
    }
}

/// A model may have a whole `rhs` beside its parts. Then all methods must solve the same equation.
template <class P>
constexpr Failure check_parts_agree([[maybe_unused]] const P& problem) {
    using T = typename P::Scalar;
    using M = typename P::Model;
    if constexpr (HasParts<M, T> && !DefinedByParts<M, T>) {
        auto x = problem.initial;
        const auto start = flatten(x);
        const T nudge = largest_magnitude(start) > 0 ? largest_magnitude(start) : T(1);
        for (int k = 0; k < 4; ++k) {
            const T t =
                problem.span.start + ((problem.span.end - problem.span.start) * T(k) * T(31) / 100);
            const auto own = slope_of(problem.model, t, x, problem.parameters);
            const auto summed = slope_from_parts(problem.model, t, x, problem.parameters);
            if (Failure failure = check_sizes(summed, own, "a part of rhs", "the whole")) {
                return failure;
            }
            const auto gap = flatten(own) - flatten(summed);
            // At an equilibrium the slope is all rounding, so the state gives a size too.
            const T size = largest_magnitude(flatten(own)) + nudge;
            for (std::size_t i = 0; i < gap.size(); ++i) {
                if (magnitude(gap[i]) > odelith::sqrt(epsilon<T>()) * size) {
                    return fail(ErrorCode::invalid_input,
                                "the model has both parts and a whole rhs, and they differ in {}; "
                                "write it in parts alone",
                                field_name(x, i));
                }
            }
            // So that no term is hidden by an empty compartment.
            set_each(x, [&](std::size_t i) -> T {
                return start[i] + (nudge / T(static_cast<int>(i % 7) + 50));
            });
        }
    }
    return {};
}

template <class M, class T, class Indices = std::make_index_sequence<part_count<M>>>
struct PartBuffers;

template <class M, class T, std::size_t... I>
struct PartBuffers<M, T, std::index_sequence<I...>> : RhsBuffers<PartModel<M, I>, T>... {
    explicit PartBuffers(const StateOf<M, T>& like) : RhsBuffers<PartModel<M, I>, T>(like)... {}
};

/// Returns `body(part)`, where `part(t, x)` is the slope of the part `I`. Its work and its failure
/// become those of `f`. All parts share one sparsity pattern, which grows to cover each.
template <std::size_t I, class M, class T, bool Floored, class Body>
constexpr auto on_part(System<M, T, Floored>& f, Body body) {
    using Own = System<PartModel<M, I>, T, Floored>;
    const PartModel<M, I> model(f.model());
    Own part = [&] {
        if constexpr (Own::is_buffered) {
            return Own(model, f.parameters(), f.window(), f.work(),
                       made_once<PartBuffers<M, T>>(f.buffers().inner, f.buffers().x));
        } else {
            return Own(model, f.parameters(), f.window(), f.work());
        }
    }();
    if constexpr (Own::is_large) {
        if (f.sparsity() != nullptr) {
            part.keep_sparsity_in(*f.sparsity());
        }
    }
    const Statistics before = f.work(); // the body may call `f` too
    auto result = body(part);
    f.work().evaluations += part.work().evaluations - before.evaluations;
    f.work().jacobians += part.work().jacobians - before.jacobians;
    if constexpr (Own::is_buffered) {
        if (part.buffers().failure) [[unlikely]] {
            f.buffers().failure = part.buffers().failure;
        }
    }
    return result;
}

template <std::size_t I, class F, class T, std::size_t N>
constexpr Vector<T, N> part_slope(F& f, const T& t, const Vector<T, N>& x) {
    return on_part<I>(f, [&](auto& part) { return part(t, x); });
}

} // namespace odelith::detail
