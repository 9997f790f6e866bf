#include <odelith/cli/methods_impl.hpp>

namespace odelith::detail {

template const std::vector<OfferedMethod>& offered_methods();

} // namespace odelith::detail
