// Large, sparse stiff problems, against CVODE with the band solver or KLU. The peer is told the
// structure, and its unknowns are interleaved; we are told nothing.
#include "stiff_race.hpp"

#include <support/brusselator.hpp>
#include <support/patch_network.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace {

namespace ode = odelith;
using bench::CvodeMatrix;

std::vector<double> transposed(const double* values, std::size_t rows, std::size_t columns) {
    std::vector<double> result(rows * columns);
    for (std::size_t i = 0; i < rows; ++i) {
        for (std::size_t j = 0; j < columns; ++j) {
            result[(j * rows) + i] = values[(i * columns) + j];
        }
    }
    return result;
}

/// Keeps the `Fields` unknowns of each place together.
template <std::size_t Fields>
struct Interleaved {
    std::vector<double> start;
    double end;
    std::size_t places;

    template <class Problem>
    explicit Interleaved(const Problem& problem)
        : start(bench::values(ode::flatten(problem.initial))), end(problem.span.end),
          places(start.size() / Fields) {
        start = transposed(start.data(), Fields, places);
    }

    [[nodiscard]] std::vector<double> in_our_order(const double* y) const {
        return transposed(y, places, Fields);
    }
};

struct BrusselatorPeer : Interleaved<2> {
    static constexpr CvodeMatrix matrix = CvodeMatrix::band;

    double mixing;

    explicit BrusselatorPeer(const ode::Problem<support::Brusselator>& problem)
        : Interleaved(problem),
          mixing(problem.parameters.diffusion * static_cast<double>((places + 1) * (places + 1))) {}

    void slope(const double* y, double* dy) const {
        const auto point = [y, dy, c = mixing](std::size_t i, double u_beside, double v_beside) {
            const double u = y[i];
            const double v = y[i + 1];
            const double reaction = u * u * v;
            dy[i] = 1 + reaction - (4 * u) + (c * (u_beside - (2 * u)));
            dy[i + 1] = (3 * u) - reaction + (c * (v_beside - (2 * v)));
        };
        const std::size_t last = 2 * (places - 1);
        point(0, 1 + y[2], 3 + y[3]);
        for (std::size_t i = 2; i < last; i += 2) {
            point(i, y[i - 2] + y[i + 2], y[i - 1] + y[i + 3]);
        }
        point(last, 1 + y[last - 2], 3 + y[last - 1]);
    }

    template <class Set>
    void jacobian(const double* y, Set set) const {
        for (std::size_t i = 0; i < 2 * places; i += 2) {
            const double by_u = 2 * y[i] * y[i + 1];
            const double by_v = y[i] * y[i];
            set(i, i, by_u - 4 - (2 * mixing)), set(i, i + 1, by_v);
            set(i + 1, i, 3 - by_u), set(i + 1, i + 1, -by_v - (2 * mixing));
        }
        for (std::size_t i = 2; i < 2 * places; ++i) {
            set(i, i - 2, mixing), set(i - 2, i, mixing);
        }
    }
};

struct NetworkPeer : Interleaved<3> {
    static constexpr CvodeMatrix matrix = CvodeMatrix::klu;

    support::PatchNetwork::Parameters<double> p;
    std::vector<support::PatchNetwork::Road> roads;

    explicit NetworkPeer(const ode::Problem<support::PatchNetwork>& problem)
        : Interleaved(problem), p(problem.parameters), roads(problem.model.roads) {}

    void slope(const double* y, double* dy) const {
        for (std::size_t j = 0; j < places; ++j) {
            const double s = y[3 * j];
            const double i = y[(3 * j) + 1];
            const double v = y[(3 * j) + 2];
            const double infections = p.biting[j] * v * s;
            dy[3 * j] = (p.waning * (1 - s - i)) - infections;
            dy[(3 * j) + 1] = infections - (p.recovery * i);
            dy[(3 * j) + 2] = (p.biting[j] * i * (1 - v)) - (p.mosquito_death * v);
        }
        for (const auto [from, to, rate] : roads) {
            for (std::size_t k = 0; k < 2; ++k) {
                const double flow = rate * (y[(3 * from) + k] - y[(3 * to) + k]);
                dy[(3 * from) + k] -= flow;
                dy[(3 * to) + k] += flow;
            }
        }
    }

    template <class Set>
    void jacobian(const double* y, Set set) const {
        for (std::size_t j = 0; j < places; ++j) {
            const std::size_t s = 3 * j;
            const std::size_t i = s + 1;
            const std::size_t v = s + 2;
            const double b = p.biting[j];
            set(s, s, -p.waning - (b * y[v])), set(s, i, -p.waning), set(s, v, -b * y[s]);
            set(i, s, b * y[v]), set(i, i, -p.recovery), set(i, v, b * y[s]);
            set(v, i, b * (1 - y[v])), set(v, v, -p.mosquito_death - (b * y[i]));
        }
        for (const auto [from, to, rate] : roads) {
            for (std::size_t k = 0; k < 2; ++k) {
                const std::size_t a = (3 * from) + k;
                const std::size_t b = (3 * to) + k;
                set(a, a, -rate), set(a, b, rate), set(b, a, rate), set(b, b, -rate);
            }
        }
    }
};

/// No end values are published, so a tight solve stands in: the peer's, if it is there.
template <class Peer, class Problem>
std::vector<double> reference(const Problem& problem) {
    if constexpr (bench::has_cvode) {
        return bench::cvode_solver<Peer::matrix>(Peer(problem), false)(1e-13, 1e-16);
    } else {
        return bench::odelith_solver<ode::RadauIIA>(problem)(1e-12, 1e-15);
    }
}

struct Row {
    std::string name;
    double absolute_share = 1; ///< Only one, since each solve is long.
    double target = 0;
    double default_target = 0;
};

/// Returns our entrants for each error.
template <class Peer, class Problem>
std::vector<std::vector<std::string>> race(const Problem& problem, const Row& row) {
    std::vector<std::vector<std::string>> ours;
    if (!bench::wanted(row.name)) {
        return ours;
    }
    const std::vector<double> exact = reference<Peer>(problem);
    for (const double error : {1e-4, 1e-8}) {
        const bench::Goal goal{fmt::format("{}/{:.0e}", row.name, error),
                               exact,
                               error,
                               {row.absolute_share, row.absolute_share / 100}};
        const std::string work = fmt::format("{} to {:.0e}", row.name, error);
        const auto [methods, by_default, cvode] =
            bench::enter_stiff<Peer::matrix>(goal, problem, Peer(problem));
        if (bench::has_cvode) {
            const std::string peer = bench::cvode_name(Peer::matrix);
            bench::compare({work, peer, methods, cvode, row.target, 0});
            bench::compare(
                {work + ", the default", peer, by_default, cvode, row.default_target, 0});
        } else {
            bench::compare({work + ", the default", "our best method", by_default, methods, 0, 0});
        }
        ours.push_back(methods);
    }
    return ours;
}

/// Sets 2000 unknowns against 200.
void scale_up(const std::vector<std::vector<std::string>>& at_2000) {
    const auto problem = support::brusselator(100);
    const std::vector<double> exact = reference<BrusselatorPeer>(problem);
    auto larger = at_2000.begin();
    for (const double error : {1e-4, 1e-8}) {
        const bench::Goal goal{
            fmt::format("brusselator-2000/a tenth/{:.0e}", error), exact, error, {1, 0.01}};
        bench::compare({fmt::format("brusselator-2000 to {:.0e}", error), "ours on 200 unknowns",
                        *larger++, bench::enter_stiff_methods(goal, problem), 1.0 / 15, 0});
    }
}

// The names count unknowns.
void define() {
    race<BrusselatorPeer>(support::brusselator(80), {"brusselator-160", 1, 1.5, 1});
    const auto at_2000 =
        race<BrusselatorPeer>(support::brusselator(1000), {"brusselator-2000", 1, 1.5, 1});
    if (!at_2000.empty()) {
        scale_up(at_2000);
    }
    race<NetworkPeer>(support::patch_network(40), {"network-120", 1e-3});
    race<NetworkPeer>(support::patch_network(300), {"network-900", 1e-3});
}

const bench::Suite suite(define);

} // namespace
