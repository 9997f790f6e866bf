#include <odelith/fit/estimation_impl.hpp>

namespace odelith::detail {

template FitReport estimate(const ObservationModel&, const Observations&,
                            const std::vector<FreeValue>&, const FitOptions&);

} // namespace odelith::detail
