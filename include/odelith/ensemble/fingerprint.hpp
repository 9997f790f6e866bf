#pragma once

#include <odelith/core/fields.hpp>
#include <odelith/core/scalar.hpp>
#include <odelith/ensemble/sampling.hpp>

#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <optional>
#include <string_view>
#include <type_traits>

namespace odelith::detail {

/// A hash by which ranks compare what they were given. It reads values and never an object's
/// bytes, so neither padding nor an address has a part in it.
class Fingerprint {
  public:
    template <class... Values>
    Fingerprint& add(const Values&... values) {
        (add_one(values), ...);
        return *this;
    }

    [[nodiscard]] std::uint64_t value() const { return hash_; }

  private:
    template <class Value>
    void add_one(const std::optional<Value>& value) {
        add_one(value.has_value());
        if (value) {
            add_one(*value);
        }
    }

    template <class Value>
    void add_one(const Value& value) {
        if constexpr (std::integral<Value> || std::is_enum_v<Value>) {
            hash_ = mix(hash_, static_cast<std::uint64_t>(value));
        } else if constexpr (Real<Value>) {
            add_real(value);
        } else if constexpr (std::convertible_to<Value, std::string_view>) {
            const std::string_view text = value;
            add_one(text.size());
            for (const char letter : text) {
                add_one(letter);
            }
        } else {
            for (const auto& scalar : flatten(value)) {
                add_real(scalar);
            }
        }
    }

    /// Every NaN counts as the same, and so do both zeros.
    template <Real T>
    void add_real(const T& value) {
        const auto leading = static_cast<double>(value);
        add_one(std::isnan(leading) ? 1 : leading == 0 ? 0 : std::bit_cast<std::uint64_t>(leading));
        if constexpr (!std::same_as<T, double> && !std::same_as<T, float>) {
            if (std::isfinite(leading) && value != static_cast<T>(leading)) {
                add_real(static_cast<double>(value - static_cast<T>(leading)));
            }
        }
    }

    std::uint64_t hash_ = 0;
};

} // namespace odelith::detail
