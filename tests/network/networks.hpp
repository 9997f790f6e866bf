#pragma once

#include <odelith/diagram.hpp>

#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace support {

using Texts = std::vector<std::string>;

struct Districts {
    template <class T>
    struct District { // NOLINT(cppcoreguidelines-pro-type-member-init)
        BOOST_HANA_DEFINE_STRUCT(District, (T, S), (std::vector<T>, I), (T, R));
    };
    template <class T>
    using Pair = std::array<T, 2>;
    template <class T>
    struct State {
        BOOST_HANA_DEFINE_STRUCT(State, (std::vector<District<T>>, humans), (Pair<T>, mosquitoes));
    };
    template <class T>
    struct Parameters {};

    static constexpr std::array infected{"humans.I", "mosquitoes[1]"};

    template <class T>
    static void flows(const T& /*t*/, const State<T>& x, const Parameters<T>& /*p*/, auto& flow) {
        for (std::size_t k = 0; k < x.humans.size(); ++k) {
            const District<T>& here = x.humans[k];
            flow("infection", here.S, here.I[0], here.S * x.mosquitoes[1]);
            flow.stages("recovery", here.I, here.R, 5);
            flow("travel", here.S, x.humans[(k + 1) % x.humans.size()].S, here.S);
            flow("bite", x.mosquitoes[0], x.mosquitoes[1],
                 x.mosquitoes[0] * odelith::sum_of(here.I));
        }
    }

    template <class T = double>
    static odelith::Problem<Districts, T> problem(std::size_t count, std::size_t stages) {
        const District<T> one{9, std::vector<T>(stages, 1), 0};
        return {.initial = {std::vector(count, one), {100, 5}}, .span = {0, 10}};
    }
};

inline odelith::FlowNetwork reactions(const Texts& names,
                                      const std::vector<odelith::FlowNetwork::Flow>& flows) {
    return {.compartments = names, .flows = flows};
}

} // namespace support
