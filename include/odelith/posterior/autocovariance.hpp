#pragma once

#include <bit>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <numeric>
#include <utility>
#include <vector>

namespace odelith::detail {

inline double mean_of_draws(const std::vector<double>& draws) {
    return std::accumulate(draws.begin(), draws.end(), 0.0) / static_cast<double>(draws.size());
}

/// The discrete Fourier transform in place, by Cooley and Tukey. The length is a power of 2.
inline void fourier_transform(std::vector<double>& real, std::vector<double>& imaginary) {
    const std::size_t size = real.size();
    for (std::size_t i = 1, reversed = 0; i < size; ++i) {
        reversed ^= size - (size >> (std::countr_zero(i) + 1));
        if (i < reversed) {
            std::swap(real[i], real[reversed]);
            std::swap(imaginary[i], imaginary[reversed]);
        }
    }
    for (std::size_t half = 1; half < size; half *= 2) {
        for (std::size_t k = 0; k < half; ++k) {
            const double angle =
                -std::numbers::pi * static_cast<double>(k) / static_cast<double>(half);
            const double cosine = std::cos(angle);
            const double sine = std::sin(angle);
            for (std::size_t i = k; i < size; i += 2 * half) {
                const double x = (cosine * real[i + half]) - (sine * imaginary[i + half]);
                const double y = (sine * real[i + half]) + (cosine * imaginary[i + half]);
                real[i + half] = real[i] - x;
                imaginary[i + half] = imaginary[i] - y;
                real[i] += x;
                imaginary[i] += y;
            }
        }
    }
}

/// At each lag, the mean over chains of one length n, with n as the divisor. Through the power
/// spectrum it costs n log n, however slowly they mix.
inline std::vector<double> mean_autocovariance(const std::vector<std::vector<double>>& chains) {
    const std::size_t length = chains.front().size();
    const std::size_t padded = std::bit_ceil(2 * length);
    const auto divisor = static_cast<double>(padded) * static_cast<double>(length * chains.size());
    std::vector<double> power(padded, 0.0);
    std::vector<double> real;
    std::vector<double> imaginary;
    for (const auto& chain : chains) {
        real.assign(padded, 0.0);
        imaginary.assign(padded, 0.0);
        const double mean = mean_of_draws(chain);
        for (std::size_t i = 0; i < length; ++i) {
            real[i] = chain[i] - mean;
        }
        fourier_transform(real, imaginary);
        for (std::size_t i = 0; i < padded; ++i) {
            power[i] += ((real[i] * real[i]) + (imaginary[i] * imaginary[i])) / divisor;
        }
    }
    imaginary.assign(padded, 0.0);
    fourier_transform(power, imaginary); // the spectrum is even, so this is its inverse too
    power.resize(length);
    return power;
}

} // namespace odelith::detail
