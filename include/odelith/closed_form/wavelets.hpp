#pragma once

#include <odelith/closed_form/bernoulli_basis.hpp>
#include <odelith/core/algebraic.hpp>
#include <odelith/core/field_lookup.hpp>
#include <odelith/core/system.hpp>
#include <odelith/methods/stiff/eigen_view.hpp>
#include <odelith/methods/stiff/jacobian.hpp>
#include <odelith/methods/stiff/linear_solver.hpp>
#include <odelith/solve/input_checks.hpp>

#include <Eigen/LU>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string_view>
#include <vector>

namespace odelith {

/// Bernoulli wavelets: 2^(resolution - 1) equal pieces of the span, each with polynomials up to
/// `degree`.
struct Wavelets {
    int resolution = 1;
    int degree = 5;
};

/// A solution whose slope is a sum of wavelets, and meets the equation at equally spaced points.
template <class M>
class Collocation {
    using Matrix = detail::BernoulliBasis::Matrix;
    using Index = Eigen::Index;

  public:
    using State = StateOf<M>;

    Collocation(const Problem<M>& problem, const Wavelets& wavelets)
        : span_(problem.span), basis_(checked(problem, wavelets).degree),
          length_(std::ldexp(span_.end - span_.start, 1 - wavelets.resolution)) {
        const Matrix integrals = basis_.at_nodes(true).lazyProduct(
            basis_.fit(Matrix::Identity(basis_.size(), basis_.size())));
        const Eigen::MatrixXd weights = length_ * integrals.cast<double>();
        Flat<State> start = flatten(problem.initial);
        for (std::size_t k = 0; k < std::size_t{1} << (wavelets.resolution - 1); ++k) {
            const Eigen::MatrixXd slopes = collocate(
                problem, weights, {span_.start + (static_cast<double>(k) * length_), start});
            pieces_.push_back({start, basis_.fit(slopes.transpose().cast<detail::Extended>())});
            start = value(k, 1);
        }
        check_between_nodes(problem);
    }

    State operator()(double time) const {
        const double t = detail::snap_to(span_, time);
        detail::check_inside(span_, t, "the time").raise_if_any();
        const double place = length_ == 0 ? 0 : (t - span_.start) / length_;
        const std::size_t k = std::min(static_cast<std::size_t>(place), pieces_.size() - 1);
        return unflatten<State>(value(k, place - static_cast<double>(k)));
    }

    /// Those of a compartment's slope, piece after piece, for wavelets of mean square 1 over the
    /// span.
    [[nodiscard]] std::vector<double> coefficients(std::string_view compartment) const {
        const Index i = detail::index(field_index<State>(compartment));
        std::vector<double> all;
        for (const Piece& piece : pieces_) {
            for (const detail::Extended& c : piece.coefficients.col(i)) {
                all.push_back(static_cast<double>(c) /
                              std::sqrt(static_cast<double>(pieces_.size())));
            }
        }
        return all;
    }

  private:
    static constexpr std::size_t size = field_count<State>;
    static constexpr Index n = detail::index(size);

    struct Piece {
        Flat<State> start;
        Matrix coefficients;
    };

    static Wavelets checked(const Problem<M>& problem, const Wavelets& wavelets) {
        static_assert(!detail::HasMassMatrix<M>,
                      "odelith: a closed form takes rhs for a slope, so the model may have no "
                      "algebraic equations or mass matrix");
        static_assert(detail::check_model<M, double>());
        detail::check_problem(problem).raise_if_any();
        if (wavelets.resolution < 1 || wavelets.resolution > 17 || wavelets.degree < 0 ||
            wavelets.degree > 11) {
            detail::raise(
                ErrorCode::invalid_input,
                "the resolution is {} and the degree {}, but they must lie in [1, 17] and [0, 11]",
                wavelets.resolution, wavelets.degree);
        }
        return wavelets;
    }

    [[nodiscard]] Flat<State> expansion(std::size_t k, double share, bool integrated) const {
        const Matrix sum = basis_.at(static_cast<detail::Extended>(share), integrated)
                               .lazyProduct(pieces_[k].coefficients);
        return Flat<State>::generate(
            [&](std::size_t i) { return static_cast<double>(sum(0, detail::index(i))); });
    }

    [[nodiscard]] Flat<State> value(std::size_t k, double share) const {
        return pieces_[k].start + (length_ * expansion(k, share, true));
    }

    /// Newton's method for the slopes at one piece's nodes, a column for each. No wavelet reaches
    /// back into earlier pieces, so each is solved alone.
    [[nodiscard]] Eigen::MatrixXd collocate(const Problem<M>& problem,
                                            const Eigen::MatrixXd& weights,
                                            const detail::Point<double, size>& start) const {
        detail::System<M, double> f(problem.model, problem.parameters, detail::window_of(span_));
        detail::Linearisation<detail::DenseExactJacobian, double, size> linear;
        const Index nodes = basis_.size();
        Eigen::MatrixXd slopes = Eigen::MatrixXd::Zero(n, nodes);
        Eigen::VectorXd residual(n * nodes);
        Eigen::MatrixXd system(n * nodes, n * nodes);
        for (int iteration = 0; iteration < 30; ++iteration) {
            const Eigen::MatrixXd changes = slopes.lazyProduct(weights.transpose());
            bool settled = iteration > 0;
            system.setIdentity();
            for (Index l = 0; l < nodes; ++l) {
                const detail::Point<double, size> at{
                    start.t + (length_ * static_cast<double>(basis_.node(l))),
                    Flat<State>::generate(
                        [&](std::size_t i) { return start.x[i] + changes(detail::index(i), l); })};
                const Flat<State> slope = f(at.t, at.x);
                linear.update(f, at, slope, length_);
                const Eigen::MatrixXd jacobian = detail::eigen_view(linear.by_state());
                // Copies, since g++ 16 warns of Eigen's vector loads from a map of a short array.
                Eigen::VectorXd x(n);
                Eigen::VectorXd wanted(n);
                std::copy(at.x.begin(), at.x.end(), x.data());
                std::copy(slope.begin(), slope.end(), wanted.data());
                residual.segment(l * n, n) = wanted - slopes.col(l);
                const Eigen::VectorXd terms =
                    wanted.cwiseAbs() + jacobian.cwiseAbs().lazyProduct(x.cwiseAbs());
                settled = settled &&
                          (residual.segment(l * n, n).array().abs() <= 1e-10 * terms.array()).all();
                for (Index m = 0; m < nodes; ++m) {
                    system.block(l * n, m * n, n, n) -= weights(l, m) * jacobian;
                }
            }
            if (!system.allFinite() || !residual.allFinite()) {
                break;
            }
            // Once the residual is small, one more step leaves only rounding.
            const Eigen::VectorXd correction = system.fullPivLu().solve(residual);
            slopes += correction.reshaped(n, nodes);
            if (settled) {
                return slopes;
            }
        }
        diverge(start.t);
    }

    /// A polynomial can meet the equation at the nodes and be nothing like a solution.
    void check_between_nodes(const Problem<M>& problem) const {
        detail::System<M, double> f(problem.model, problem.parameters, detail::window_of(span_));
        const auto parts = static_cast<double>(basis_.size());
        Flat<State> largest{};
        Flat<State> worst{};
        Flat<State> worst_from{};
        for (std::size_t k = 0; k < pieces_.size(); ++k) {
            const double from = span_.start + (static_cast<double>(k) * length_);
            for (Index l = 1; l <= basis_.size(); ++l) {
                const double share = static_cast<double>(l) / parts;
                const Flat<State> x = value(k, share);
                const Flat<State> defect =
                    f(from + (share * length_), x) - expansion(k, share, false);
                for (std::size_t i = 0; i < size; ++i) {
                    const double drift =
                        std::isfinite(defect[i]) ? std::abs(defect[i] * length_) / parts : HUGE_VAL;
                    largest[i] =
                        std::max({largest[i], std::abs(x[i]), std::abs(pieces_[k].start[i])});
                    worst_from[i] = drift > worst[i] ? from : worst_from[i];
                    worst[i] = std::max(worst[i], drift);
                }
            }
        }
        for (std::size_t i = 0; i < size; ++i) {
            if (worst[i] > (largest[i] / 4) + (1e-14 * detail::largest_magnitude(largest))) {
                diverge(worst_from[i]);
            }
        }
    }

    [[noreturn]] void diverge(double from) const {
        detail::raise(ErrorCode::not_converged,
                      "the collocation diverges on the piece from t = {} to {}. Raise the "
                      "resolution; if that does not help, the solution may have no bound there",
                      from, from + length_);
    }

    Span<> span_;
    detail::BernoulliBasis basis_;
    double length_;
    std::vector<Piece> pieces_;
};

template <class M>
Collocation<M> bernoulli_wavelets(const Problem<M>& problem, const Wavelets& wavelets = {}) {
    return {problem, wavelets};
}

} // namespace odelith
