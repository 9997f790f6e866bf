#pragma once

#include <odelith/scalars/lanes.hpp>

#include <bit>
#include <cstddef>
#include <cstring>

namespace odelith::detail {

/// As many `T` as one instruction handles, for loops over long arrays: one SIMD register, or a
/// single value of a type that has none.
template <class T>
struct Packing {
    using Pack = T;
    static constexpr std::size_t width = 1;

    static const T& load(const T* source) { return *source; }
    static T get(const T& pack, std::size_t /*lane*/) { return pack; }
    static void set(T& pack, std::size_t /*lane*/, const T& value) { pack = value; }
    static T total(const T& pack) { return pack; }
};

template <Vectorisable T>
struct Packing<T> {
    using Pack = Lanes<T>;
    static constexpr std::size_t width = Pack::width;

    static Pack load(const T* source) { return Pack::load(source); }
    static T get(const Pack& pack, std::size_t lane) { return pack.get(lane); }
    static void set(Pack& pack, std::size_t lane, T value) { pack.set(lane, value); }
    static T total(const Pack& pack) { return add_halves<register_bytes>(pack.registers[0]); }

  private:
    template <std::size_t Bytes>
    static T add_halves(const typename RegisterOf<T, Bytes>::Type& whole) {
        if constexpr (Bytes == 2 * sizeof(T)) {
            return whole[0] + whole[1];
        } else {
            using Half = typename RegisterOf<T, Bytes / 2>::Type;
            struct Halves {
                Half low;
                Half high;
            };
            const auto halves = std::bit_cast<Halves>(whole);
            return add_halves<Bytes / 2>(halves.low + halves.high);
        }
    }
};

} // namespace odelith::detail
