#pragma once

#include <odelith/analysis/region.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

// The outline of the part of a region that is in view, by marching squares.
namespace odelith::detail::stability {

struct OutlinePoint {
    std::complex<double> z;
    bool on_frame = false; ///< The view ends here, and not the region.
};

/// A closed curve that has the region on its left.
using Loop = std::vector<OutlinePoint>;

/// Lines from `low` to `high`, with one at 0. A region that is much smaller than the view gets
/// lines of its own. Each end is there twice, and the outer one counts as outside, which closes all
/// loops.
inline std::vector<double> grid_lines(double low, double high, double spacing, double fine_low,
                                      double fine_high, double fine_spacing) {
    std::vector<double> lines;
    const auto add = [&](double from, double to, double gap) {
        for (auto k = std::lround(from / gap); k <= std::lround(to / gap); ++k) {
            lines.push_back(std::clamp(static_cast<double>(k) * gap, low, high));
        }
    };
    add(low - spacing, high + spacing, spacing);
    if (fine_spacing < spacing / 2) {
        add(fine_low, fine_high, fine_spacing);
    }
    std::ranges::sort(lines);
    lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
    lines.insert(lines.begin(), low);
    lines.push_back(high);
    return lines;
}

inline std::complex<double> boundary_between(const Region& contains, std::complex<double> inside,
                                             std::complex<double> outside) {
    for (int halving = 0; halving < 20; ++halving) {
        const std::complex<double> middle = (inside + outside) / 2.0;
        (contains(middle) ? inside : outside) = middle;
    }
    return inside;
}

/// Adds a point, in place of the one before if that lies on a straight line to it.
inline void extend(Loop& loop, const OutlinePoint& point) {
    if (const std::size_t n = loop.size();
        n > 1 && loop[n - 2].on_frame == point.on_frame && loop[n - 1].on_frame == point.on_frame) {
        const auto turn = (point.z - loop[n - 1].z) * std::conj(loop[n - 1].z - loop[n - 2].z);
        if (std::abs(turn.imag()) < 1e-4 * turn.real()) {
            loop.pop_back();
        }
    }
    loop.push_back(point);
}

/// `own` is the box of the region's boundary.
inline std::vector<Loop> outline(const Region& contains, const Box& view, const Box& own) {
    constexpr double cells = 140;
    const Box fine = own.framed();
    const double spacing = view.size() / cells;
    const double fine_spacing = 2 * fine.size() / cells;
    const auto xs = grid_lines(view.left, view.right, spacing, fine.left, fine.right, fine_spacing);
    const auto ys = grid_lines(-view.top, view.top, spacing, -fine.top, fine.top, fine_spacing);
    const std::size_t width = xs.size();
    const std::size_t nodes = width * ys.size();
    const auto place = [&](std::size_t node) {
        return std::complex<double>(xs[node % width], ys[node / width]);
    };
    const auto is_frame = [&](std::size_t node) {
        return node < width || node + width >= nodes || (node + 1) % width < 2;
    };
    std::vector<bool> inside(nodes);
    for (std::size_t node = 0; node < nodes; ++node) {
        inside[node] = !is_frame(node) && contains(place(node));
    }

    using Edge = std::pair<std::size_t, std::size_t>; // from a node inside to one outside
    std::map<Edge, Edge> next;
    for (std::size_t node = 0; node + width + 1 < nodes; ++node) {
        const std::array corners{node, node + 1, node + width + 1, node + width};
        const auto corner = [&](std::size_t k) { return corners[k % 4]; };
        for (std::size_t k = 0; k < 4; ++k) {
            if (inside[corner(k)] && !inside[corner(k + 1)]) {
                std::size_t back = k + 2;
                while (!inside[corner(back)]) {
                    ++back;
                }
                next[{corner(k), corner(k + 1)}] = {corner(back), corner(back - 1)};
            }
        }
    }

    std::vector<Loop> loops;
    while (!next.empty()) {
        Loop& loop = loops.emplace_back();
        for (auto link = next.begin(); link != next.end();) {
            const auto [from, to] = link->first;
            extend(loop, is_frame(to)
                             ? OutlinePoint{place(from), true}
                             : OutlinePoint{boundary_between(contains, place(from), place(to))});
            const Edge following = link->second;
            next.erase(link);
            link = next.find(following);
        }
        loop.push_back(loop.front());
    }
    return loops;
}

} // namespace odelith::detail::stability
