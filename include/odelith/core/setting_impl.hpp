#pragma once

#include <odelith/core/setting.hpp>

#include <string>
#include <vector>

namespace odelith::detail {

template <class>
std::vector<Setting> find_settings(const std::vector<Setting>& all,
                                   const std::vector<std::string>& names) {
    const std::vector<std::string> known = names_in(all);
    std::vector<Setting> found;
    for (const std::string& name : names) {
        const Setting& setting = all[name_index(known, name, "parameter or starting value")];
        for (const Setting& earlier : found) {
            if (earlier.overlaps(setting)) {
                raise(ErrorCode::invalid_input, "{} is set twice", name);
            }
        }
        found.push_back(setting);
    }
    return found;
}

} // namespace odelith::detail
