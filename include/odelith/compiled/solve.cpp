#include <odelith/erased/solve_impl.hpp>

namespace odelith::detail {

template Result<Solution<ErasedModel>> solve_at(const Problem<ErasedModel>&, const Tolerance&,
                                                const std::vector<double>&);
template Result<Solution<ErasedModel>> solve_at(const ErasedProblem&, const Tolerance&,
                                                const std::vector<double>&);

} // namespace odelith::detail
