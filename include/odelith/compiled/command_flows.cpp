#include <odelith/cli/flow_methods_impl.hpp>

namespace odelith::detail {

template std::vector<OfferedMethod> flow_methods();

} // namespace odelith::detail
