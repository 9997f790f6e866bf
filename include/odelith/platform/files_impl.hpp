#pragma once

#include <odelith/platform/files.hpp>

#include <random>
#include <string>

namespace odelith::detail {

template <class>
std::string unique_file_name() {
    std::random_device random;
    return "odelith-" + std::to_string(random()) + '-' + std::to_string(random());
}

} // namespace odelith::detail
