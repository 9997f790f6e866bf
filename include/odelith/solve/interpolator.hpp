#pragma once

#include <odelith/core/system.hpp>
#include <odelith/core/vector.hpp>
#include <odelith/methods/algebraic/with_mass.hpp>
#include <odelith/solve/sample.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Hides the method from a `Solution`'s type. No step of a solve calls through it.
template <class State>
class Interpolator {
  public:
    Interpolator() = default;
    Interpolator(const Interpolator&) = delete;
    Interpolator(Interpolator&&) = delete;
    Interpolator& operator=(const Interpolator&) = delete;
    Interpolator& operator=(Interpolator&&) = delete;
    virtual ~Interpolator() = default;

    /// The state at a time between the samples `index` and `index + 1`.
    [[nodiscard]] virtual Flat<State> between(std::size_t index, const Sample<State>& from,
                                              const Sample<State>& to,
                                              const ScalarOf<State>& t) const = 0;
};

/// A stepper's interpolants, with the model and each segment's parameters for those that call
/// `rhs`.
template <class F, class Piece>
class PieceInterpolator final : public Interpolator<typename F::State> {
    using State = typename F::State;

  public:
    explicit PieceInterpolator(const typename F::Model& model) : model_(model) {}

    /// Records the step that starts at the sample `index` as the first of a segment.
    [[gnu::noinline]] void begin_segment(std::size_t index, const F& f) {
        segments_.push_back({.first_sample = index,
                             .first_piece = pieces_.size(),
                             .parameters = f.parameters(),
                             .window = f.window(),
                             .mass = mass_of(f)});
    }

    [[gnu::noinline]] void add(const Piece& piece) { pieces_.push_back(piece); }

    [[nodiscard]] Flat<State> between(std::size_t index, const Sample<State>& from,
                                      const Sample<State>& to,
                                      const ScalarOf<State>& t) const override {
        const Segment& segment = *std::prev(
            std::partition_point(segments_.begin(), segments_.end(),
                                 [&](const Segment& each) { return each.first_sample <= index; }));
        RhsBuffers<typename F::Model, typename F::Scalar> buffers(from.x);
        F f(model_, segment.parameters, segment.window, {}, buffers);
        if constexpr (WithMass<F>) {
            f.attach(segment.mass);
        }
        const std::size_t offset = Piece::same_for_every_step ? 0 : index - segment.first_sample;
        return pieces_[segment.first_piece + offset](f, to_point(from), to_point(to), t);
    }

  private:
    struct NoMass {};
    static auto mass_of([[maybe_unused]] const F& f) {
        if constexpr (WithMass<F>) {
            return f.mass();
        } else {
            return NoMass{};
        }
    }

    struct Segment {
        std::size_t first_sample;
        std::size_t first_piece;
        typename F::Parameters parameters;
        Window<typename F::Scalar> window;
        [[no_unique_address]] decltype(mass_of(std::declval<const F&>())) mass;
    };

    typename F::Model model_;
    std::vector<Segment> segments_;
    std::vector<Piece> pieces_;
};

} // namespace odelith::detail
