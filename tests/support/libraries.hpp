// What odelith includes from other libraries, to be precompiled.
#include <boost/hana/define_struct.hpp>
#include <fmt/format.h>
#include <range/v3/view/subrange.hpp>
#include <range/v3/view/transform.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>
