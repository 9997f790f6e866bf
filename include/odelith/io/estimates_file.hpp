#pragma once

#include <odelith/core/setting.hpp>
#include <odelith/fit/estimation.hpp>
#include <odelith/io/output_file.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <ostream>
#include <string>
#include <vector>

// The format is in docs/fitting.md.
namespace odelith {
namespace detail {

inline constexpr int estimates_format = 1;

/// It holds every value of the problem, so that loading it gives the problem that was fitted.
template <class = void>
void put_estimates(std::ostream& out, const FitReport& fit);

inline void check_savable(const FitReport& fit) {
    if (fit.status == FitStatus::not_converged) {
        raise(ErrorCode::not_converged, "the fit did not converge, so it has no estimates to save");
    }
}

struct StoredEstimates {
    std::vector<std::string> names;
    std::vector<double> values;
    double start = std::nan("");
    Clock clock;
    std::string path;

    /// A file with no orders is of an ordinary equation.
    template <AnyProblem P>
    void apply(P& problem) const {
        if (start != to_double(problem.span.start)) {
            raise(ErrorCode::invalid_time,
                  "{} has starting values for t = {}, but the span starts at {}", path, start,
                  to_double(problem.span.start));
        }
        const std::vector<Setting> all = every_setting(problem);
        for (const std::string& name : names) {
            if (std::ranges::count(all, name, &Setting::name) == 0) {
                raise(ErrorCode::unknown_name,
                      "{} is of another model or kind of problem: this one has no {}", path, name);
            }
        }
        const std::vector<Setting> found = find_settings(all, names);
        Setting{Setting::Part::every_order, 0, ""}.set(problem, typename P::Scalar(1));
        for (std::size_t k = 0; k < found.size(); ++k) {
            found[k].set(problem, static_cast<typename P::Scalar>(values[k]));
        }
    }
};

template <class = void>
StoredEstimates read_estimates(const std::filesystem::path& path);

} // namespace detail

/// Saves a fit's problem and its standard errors. The file is replaced only once all is written.
template <class = void>
void save_estimates(const std::filesystem::path& path, const FitReport& fit) {
    detail::check_savable(fit);
    detail::OutputFile file(path);
    detail::put_estimates(file.stream(), fit);
    file.commit();
}

/// The problem, with the values of a file that `save_estimates` wrote.
template <detail::AnyProblem P>
P load_estimates(const std::filesystem::path& path, P problem) {
    detail::read_estimates(path).apply(problem);
    return problem;
}

} // namespace odelith

#if !defined(ODELITH_COMPILED)
#include <odelith/io/estimates_file_impl.hpp>
#endif
