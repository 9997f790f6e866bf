#pragma once

#include <odelith/methods/coefficient.hpp>

#include <array>
#include <cstddef>

namespace odelith::detail {

/// Three-stage Radau IIA, in the form of Hairer and Wanner's "Solving Ordinary Differential
/// Equations II", section IV.8.
struct ThreeStageRadau {
    static constexpr std::size_t stages = 3;
    using Row = std::array<Coefficient, stages>;

    /// The share of the step at which a polynomial through the nodes strays furthest.
    static constexpr double worst_share = 0.86;

    // clang-format off
    /// (4 -+ sqrt 6) / 10 and 1.
    static constexpr Row nodes
        {"0.155051025721682190180271592529410861", "0.644948974278317809819728407470589139", 1};

    /// Of the inverse of Butcher's matrix: the real one, then the two parts of each complex pair.
    static constexpr Row eigenvalues
        {"3.63783425274449573220841851357777580", "2.68108287362775213389579074321111210",
         "3.05043019924741056942637762478756790"};

    /// Its real eigenvector, and the two parts of each complex one, as columns.
    static constexpr std::array<Row, 3> from_eigenbasis{{
        {"0.0944387624889752414874900795064165863", "-0.141255295020954208427990383807797309",
         "-0.0300291941051474244918611170890538667"},
        {"0.250213122965333311376509067512501684", "0.204129352293799931995990810298338174",
         "0.382942112757261937795438233599873210"},
        {1, 1, 0},
    }};

    /// The inverse of that.
    static constexpr std::array<Row, 3> to_eigenbasis{{
        {"4.17871859155190472734646265851205623", "0.327682820761062387082533272429616234",
         "0.523376445499449548039930915908987502"},
        {"-4.17871859155190472734646265851205623", "-0.327682820761062387082533272429616234",
         "0.476623554500550451960069084091012498"},
        {"-0.502872634945786875951247343139544293", "2.57192694985560542918678535360167505",
         "-0.596039204828224924968821911099302403"},
    }};

    /// The terms after the first of the stages' `DensePolynomial`.
    static constexpr std::array<Row, 2> dense{{
        {"10.0488093998274155624603295076470799", "-1.38214273316074889579366284098041325",
         -2.0 / 3},
        {"-15.5807820472492238243197537068627903", "8.91411538058255715765308704019612363",
         -10.0 / 3},
    }};
    // clang-format on
};

} // namespace odelith::detail
