#include <odelith/cli/kernel_choice_impl.hpp>

namespace odelith::detail {

template RunReport solve_with_kernel(const KernelRun&, const RunRequest&, const std::string&);
template SweepReport sweep_with_kernel(const KernelRun&, const RunRequest&, const SweepRequest&,
                                       const std::string&);
template Result<Solution<ErasedModel>> solve_with_kernel_at(const KernelRun&, const Tolerance&,
                                                            const std::vector<double>&);

} // namespace odelith::detail
