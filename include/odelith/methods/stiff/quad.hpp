#pragma once

#include <odelith/methods/stiff/complex.hpp>
#include <odelith/platform/register.hpp>

#include <concepts>
#include <cstddef>
#include <cstring>

namespace odelith::detail {

template <class S>
concept FitsQuads =
    Vectorisable<S> || std::same_as<S, Complex<float>> || std::same_as<S, Complex<double>>;

/// Four neighbouring entries of a column, in SIMD registers.
template <class S>
class Quad {
  public:
    template <class Entry>
    static Quad generate(Entry entry) {
        Quad quad;
        each([&](std::size_t r) {
            Register part{};
#pragma GCC unroll 4
            for (std::size_t i = 0; i < width; ++i) {
                part[i] = entry((r * width) + i);
            }
            quad.parts_[r] = part;
        });
        return quad;
    }

    S operator[](std::size_t i) const { return parts_[i / width][i % width]; }
    void set(std::size_t i, const S& value) { parts_[i / width][i % width] = value; }

    void subtract(const Quad& other, const S& factor) {
        each([&](std::size_t r) { parts_[r] = parts_[r] - (other.parts_[r] * factor); });
    }

    void scale(const S& factor) {
        each([&](std::size_t r) { parts_[r] = parts_[r] * factor; });
    }

    /// Multiplies each entry by its own real.
    void mask(const S* factors) {
        each([&](std::size_t r) {
            Register part;
            std::memcpy(static_cast<void*>(&part), factors + (r * width), sizeof(part));
            parts_[r] = parts_[r] * part;
        });
    }

  private:
    static constexpr std::size_t width = 4 * sizeof(S) <= register_bytes ? 4 : 2;
    using Register = typename RegisterOf<S, width * sizeof(S)>::Type;

    template <class Body>
    static void each(Body body) {
        body(0);
        if constexpr (width == 2) {
            body(1);
        }
    }

    // NOLINTNEXTLINE(*-avoid-c-arrays): a template argument would drop the attribute
    Register parts_[4 / width]{};
};

/// With the parts apart, a product needs no shuffle.
template <class R>
class Quad<Complex<R>> {
    using S = Complex<R>;

  public:
    template <class Entry>
    static Quad generate(Entry entry) {
        Quad quad;
        quad.re_ = Quad<R>::generate([&](std::size_t i) { return entry(i).re; });
        quad.im_ = Quad<R>::generate([&](std::size_t i) { return entry(i).im; });
        return quad;
    }

    S operator[](std::size_t i) const { return S(re_[i], im_[i]); }
    void set(std::size_t i, const S& value) {
        re_.set(i, value.re);
        im_.set(i, value.im);
    }

    void subtract(const Quad& other, const S& factor) {
        re_.subtract(other.re_, factor.re);
        im_.subtract(other.im_, factor.re);
        re_.subtract(other.im_, -factor.im);
        im_.subtract(other.re_, factor.im);
    }

    void scale(const S& factor) {
        const Quad<R> old = re_;
        re_.scale(factor.re);
        re_.subtract(im_, factor.im);
        im_.scale(factor.re);
        im_.subtract(old, -factor.im);
    }

    void mask(const R* factors) {
        re_.mask(factors);
        im_.mask(factors);
    }

  private:
    Quad<R> re_;
    Quad<R> im_;
};

} // namespace odelith::detail
