#include <odelith/analysis/amplification_impl.hpp>
#include <odelith/analysis/bifurcation_impl.hpp>
#include <odelith/analysis/delay_verdict_impl.hpp>
#include <odelith/analysis/equilibrium_impl.hpp>
#include <odelith/analysis/jacobian_impl.hpp>
#include <odelith/analysis/reproduction_impl.hpp>
#include <odelith/analysis/step_stability_impl.hpp>

namespace odelith::detail {

template MatrixXd jacobian_at(const ErasedProblem&, const ErasedState&, double);
template ErasedEquilibrium find_equilibrium(const ErasedProblem&);
template std::vector<ErasedEquilibrium> find_equilibria(const ErasedProblem&, std::size_t);
template Branch<ErasedModel> follow_branch(const ErasedEquilibrium&, std::string_view, double,
                                           std::size_t);
template NextGeneration<ErasedModel> find_next_generation(const ErasedEpidemic&);
template ErasedState find_elasticities(const ErasedEpidemic&);
template std::vector<double> find_effective_numbers(const ErasedEpidemic&,
                                                    const std::vector<Sample<ErasedState>>&,
                                                    const std::vector<ParameterChange>&);
template Eigenvalues multipliers_of_map(const std::function<VectorXd(const VectorXd&)>&,
                                        const VectorXd&, const MatrixXd&, double);
template double first_unstable_step(const Spectrum&, const std::function<bool(double)>&);
template Eigenvalues roots_of(const std::vector<std::complex<double>>&, bool);
template DelayVerdict judge_with_delays(const std::vector<DelayTerm>&, std::size_t);
template void check_history_free(const MatrixXd&, const std::vector<DelayTerm>&, const VectorXd&,
                                 const VectorXd&);
template bool term_varies(const ErasedProblem&, const VectorXd&, bool);

} // namespace odelith::detail
