#pragma once

#include <odelith/analysis/equilibrium_search.hpp>
#include <odelith/analysis/spectrum.hpp>
#include <odelith/core/error.hpp>
#include <odelith/core/field_lookup.hpp>
#include <odelith/erased/compartments.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace odelith::detail {

using Indices = std::vector<Eigen::Index>;

inline Indices indices_named(const ErasedState& state, const std::vector<std::string>& wanted) {
    const auto found = compartments_named(field_names(state), wanted);
    return {found.begin(), found.end()};
}

/// The time spent in one infected compartment after entering another: the inverse of the
/// transitions. Compartments may have very different units, so the whole cycle is balanced first.
inline MatrixXd residence_times(const MatrixXd& transitions, const MatrixXd& births,
                                double threshold) {
    MatrixXd cycle = transitions.cwiseAbs() + births.cwiseAbs();
    const VectorXd scales = balance(cycle);
    const VectorXd inverses = scales.cwiseInverse();
    return scales.asDiagonal() *
           pseudo_inverse(inverses.asDiagonal() * transitions * scales.asDiagonal(), threshold) *
           inverses.asDiagonal();
}

/// The method of van den Driessche and Watmough: near a state without infection, the infected
/// compartments follow x' = (F - V) x, where F holds the new infections.
struct Epidemic {
    VectorField field;
    VectorField infections;
    Indices infected;
    Indices counted; ///< New infections elsewhere are taken as part of V.

    [[nodiscard]] VectorXd cleared(VectorXd x) const {
        x(infected).setZero();
        return x;
    }

    /// The equilibrium without infection that is reached from `start`, once its infected are
    /// susceptible again.
    [[nodiscard]] std::optional<VectorXd> disease_free(const VectorXd& start) const {
        const VectorXd first = before_infection(start);
        MatrixXd kept = conserved_totals(field, first);
        VectorXd totals = product(kept, first);
        const Eigen::Index rows = totals.size() + index(infected.size());
        kept.conservativeResize(rows, start.size());
        kept.bottomRows(index(infected.size())) = MatrixXd(
            MatrixXd::Identity(start.size(), start.size()))(infected, Eigen::indexing::all);
        totals.conservativeResizeLike(VectorXd::Zero(rows));
        return EquilibriumSearch::keeping(field, kept, totals, first.minCoeff() >= 0).from(first);
    }

    /// F V^-1 at the state `x`. Where `x` holds infection, F is the rate of new infections for each
    /// infected at that state, and not its derivative, which would also count the crowding.
    [[nodiscard]] MatrixXd next_generation(const VectorXd& x) const {
        const VectorXd clear = cleared(x);
        MatrixXd births = infections.jacobian(clear)(infected, infected);
        MatrixXd transitions = births - MatrixXd(field.jacobian(clear)(infected, infected));
        if (!transitions.allFinite() || births.minCoeff() < -1e-9 * births.cwiseAbs().maxCoeff()) {
            raise(ErrorCode::invalid_input,
                  "new_infections, or the flows that infect, must be finite, and rise with the "
                  "infected compartments");
        }
        // Imported cases are nobody's offspring. A seed must show beside them, despite rounding.
        const VectorXd imported = infections.slope(clear)(infected);
        VectorXd seeded = x;
        seeded(infected) =
            VectorXd(x(infected)).cwiseMax((imported.isZero(0) ? 1e-40 : 1e-10) * extent(x));
        const VectorXd actual = VectorXd(infections.slope(seeded)(infected)) - imported;
        const VectorXd linear = product(births, seeded(infected));
        for (Eigen::Index i = 0; i < births.rows(); ++i) {
            births.row(i) *= x != clear && linear(i) > 0 ? actual(i) / linear(i) : 1;
            if (!std::ranges::binary_search(counted, infected[static_cast<std::size_t>(i)])) {
                transitions.row(i) -= births.row(i);
                births.row(i).setZero();
            }
        }
        const Spectrum leaving = free_spectrum(transitions, MatrixXd(0, 0));
        if (leaving.values.back().real() <= leaving.noise) {
            raise(ErrorCode::singular,
                  "the transition matrix is singular or unstable: without the new infections that "
                  "count, some infected compartment never empties, so R0 is not defined");
        }
        return product(births, residence_times(transitions, births, 0));
    }

    /// A compartment that is not listed, though near `clear` the infected fill it, directly or not,
    /// and it fills them. The next-generation matrix would miss all that passes through it.
    /// No way through those in `ignored` counts.
    [[nodiscard]] std::optional<Eigen::Index> unlisted_carrier(const VectorXd& clear,
                                                               const Indices& ignored = {}) const {
        MatrixXd links = field.jacobian(clear);
        balance(links);
        const auto fills = [&](Eigen::Index from, Eigen::Index to) {
            return links(to, from) > 1e-9 * std::abs(links(from, from));
        };
        Indices reached = infected;
        Indices others;
        for (Eigen::Index i = 0; i < clear.size(); ++i) {
            if (!std::ranges::binary_search(infected, i) && std::ranges::count(ignored, i) == 0) {
                others.push_back(i);
            }
        }
        for (std::size_t next = 0; next < reached.size(); ++next) {
            const Eigen::Index from = reached[next];
            if (next >= infected.size() &&
                std::ranges::any_of(infected, [&](Eigen::Index to) { return fills(from, to); })) {
                return from;
            }
            const auto filled = std::partition(others.begin(), others.end(),
                                               [&](Eigen::Index to) { return !fills(from, to); });
            reached.insert(reached.end(), filled, others.end());
            others.erase(filled, others.end());
        }
        return std::nullopt;
    }

    /// Those that the listed infected infect: each member yields more new infections when they are
    /// present, and no new infection enters it. A carrier infects as much without them.
    [[nodiscard]] Indices susceptible(const VectorXd& clear) const {
        VectorXd seeded = clear;
        seeded(infected).setConstant(1e-3 * extent(clear));
        const MatrixXd without = infections.jacobian(clear);
        const MatrixXd with = infections.jacobian(seeded);
        Indices found;
        for (Eigen::Index j = 0; j < clear.size(); ++j) {
            const auto rises = [&](Eigen::Index i) {
                return with(i, j) > (1 + 1e-9) * std::max(without(i, j), 0.0);
            };
            if (std::ranges::any_of(infected, rises) && !(with.row(j).maxCoeff() > 0)) {
                found.push_back(j);
            }
        }
        return found;
    }

    /// Those that some other compartment empties, as a carrier does the susceptible.
    [[nodiscard]] Indices drained(const VectorXd& clear) const {
        MatrixXd links = field.jacobian(clear);
        links.diagonal().setZero();
        Indices found;
        for (Eigen::Index j = 0; j < clear.size(); ++j) {
            if (links.row(j).minCoeff() < 0) {
                found.push_back(j);
            }
        }
        return found;
    }

    /// Whether the infected are absent from `steady` only because imported cases have used up a
    /// group that is susceptible at `start`.
    [[nodiscard]] bool is_emptied_by_imports(const VectorXd& start, const VectorXd& steady) const {
        const VectorXd first = before_infection(start);
        if (VectorXd(field.slope(first)(infected)).isZero(0)) {
            return false;
        }
        const MatrixXd before = field.jacobian(first);
        const MatrixXd after = field.jacobian(cleared(steady));
        return std::ranges::any_of(susceptible(first), [&](Eigen::Index j) {
            return std::ranges::any_of(infected, [&](Eigen::Index i) {
                return before(i, j) > 0 && after(i, j) > 1e-6 * before(i, j);
            });
        });
    }

    /// Whether `field` moves the susceptible to the infected at another rate than `infections` has.
    /// Unlike recovery, such a flow grows with both groups; unlike crowding, it conserves them.
    [[nodiscard]] bool infects_otherwise(const VectorXd& clear) const {
        const MatrixXd links = field.jacobian(clear);
        const MatrixXd births = infections.jacobian(clear);
        const auto gain = [&](const MatrixXd& matrix, Eigen::Index from) {
            return VectorXd(VectorXd(matrix.col(from))(infected)).sum();
        };
        return std::ranges::any_of(susceptible(clear), [&](Eigen::Index j) {
            VectorXd fewer = clear;
            fewer(j) *= 0.9;
            const MatrixXd moved = links - field.jacobian(fewer);
            const MatrixXd named = births - infections.jacobian(fewer);
            return std::ranges::any_of(infected, [&](Eigen::Index k) {
                const double gap = std::abs(gain(moved, k) - gain(named, k));
                const double rounding = 1e-9 * (gain(births, k) + std::abs(links(k, k)));
                return gap > rounding && std::abs(links(j, k) + gain(births, k)) > rounding &&
                       std::abs(moved(j, k) + gain(moved, k)) < gap / 2;
            });
        });
    }

  private:
    /// Moves the infected back along the way that they came: to the compartments that new
    /// infections enter, and from there to those that make such infections more frequent.
    [[nodiscard]] VectorXd before_infection(const VectorXd& start) const {
        VectorXd clear = cleared(start);
        VectorXd seeded = start;
        seeded(infected) = VectorXd(start(infected)).cwiseMax(1e-3 * extent(start));
        MatrixXd sources = MatrixXd(infections.jacobian(seeded)(infected, Eigen::indexing::all)) *
                           clear.asDiagonal();
        const MatrixXd births = infections.jacobian(clear)(infected, infected);
        const MatrixXd transitions = births - MatrixXd(field.jacobian(clear)(infected, infected));
        if (!sources.allFinite() || !transitions.allFinite()) {
            return clear;
        }
        sources = sources.cwiseMax(0);
        const MatrixXd stays = residence_times(transitions, births, 1e-13).cwiseMax(0);
        const MatrixXd origins = product(stays, inverse_row_sizes(sources).asDiagonal() * sources);
        for (Eigen::Index i = 0; i < origins.rows(); ++i) {
            const double total = origins.row(i).sum();
            clear += origins.row(i).transpose() *
                     (total > 0 ? start(infected[static_cast<std::size_t>(i)]) / total : 0);
        }
        return clear;
    }
};

} // namespace odelith::detail
