#pragma once

#include <support/pollution.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

namespace bench {

/// The analytic derivatives of Pollution, for SUNDIALS.
class LinearPollution {
  public:
    using Pollution = support::Pollution;
    using Problem = odelith::Problem<Pollution>;

    static constexpr std::size_t size = 20;
    static constexpr std::size_t reactions = 25;

    static void slope(const Problem& problem, const double* y, double* dy) {
        Pollution::State<double> x{};
        std::copy_n(y, size, x.y.begin());
        std::ranges::copy(Pollution::rhs(0.0, x, problem.parameters).y, dy);
    }

    LinearPollution(const Problem& problem, const double* y) {
#pragma GCC unroll 25
        for (std::size_t r = 0; r < reactions; ++r) {
            const auto [first, second] = reactants[r];
            const double partner = second == none ? 1 : y[second];
            by_first_[r] = problem.parameters.k[r] * partner;
            by_second_[r] = problem.parameters.k[r] * y[first];
            by_constant_[r] = y[first] * partner;
        }
    }

    void along(const double* s, double* out) const {
        std::ranges::copy(Pollution::balance(rate_changes(s)), out);
    }

    void along(const double* s, std::size_t parameter, double* out) const {
        Rates changes = rate_changes(s);
        changes[parameter] += by_constant_[parameter];
        std::ranges::copy(Pollution::balance(changes), out);
    }

  private:
    using Rates = Pollution::ByReaction<double>;
    using enum Pollution::Species;

    static constexpr std::size_t none = size;
    static constexpr Pollution::ByReaction<std::array<std::size_t, 2>> reactants{
        {{no2, none}, {no, o3},    {ho2, no},    {hcho, none}, {hcho, none},
         {hcho, oh},  {ald, none}, {ald, oh},    {c2o3, no},   {c2o3, no2},
         {pan, none}, {meo2, no},  {ch3o, none}, {no2, oh},    {o3p, none},
         {o3, none},  {o3, none},  {o1d, none},  {o1d, none},  {so2, oh},
         {no3, none}, {no3, none}, {no2, o3},    {no3, no2},   {n2o5, none}}};

    [[nodiscard]] Rates rate_changes(const double* s) const {
        Rates changes{};
#pragma GCC unroll 25
        for (std::size_t r = 0; r < reactions; ++r) {
            const auto [first, second] = reactants[r];
            changes[r] = by_first_[r] * s[first];
            if (second != none) {
                changes[r] += by_second_[r] * s[second];
            }
        }
        return changes;
    }

    Rates by_first_{};
    Rates by_second_{};
    Rates by_constant_{};
};

} // namespace bench
