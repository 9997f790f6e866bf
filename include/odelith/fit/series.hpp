#pragma once

#include <odelith/fit/observations.hpp>
#include <odelith/fit/quantity.hpp>
#include <odelith/fit/series_options.hpp>

#include <concepts>
#include <functional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace odelith {

/// Observations of the model `M`, with what they observe: a compartment's name, a function of (x)
/// or (t, x), or an `incidence`.
template <class M>
class Series {
  public:
    template <class Observed>
    Series(Observations data, const Observed& observed, SeriesOptions options = {})
        : given_{std::move(data), std::move(options)},
          quantity_([held = keep(observed)](const Problem<M>& problem) {
              return detail::quantity_of<M>(held, problem);
          }) {}

    friend std::vector<detail::GivenSeries> data_of(const std::vector<Series>& all) {
        std::vector<detail::GivenSeries> given;
        given.reserve(all.size());
        for (const Series& series : all) {
            given.push_back(series.given_);
        }
        return given;
    }

    template <detail::AnyProblem P>
    friend std::vector<detail::Quantity<M>> quantities_of(const std::vector<Series>& all,
                                                          const P& given) {
        const Problem<M> problem{given.initial, given.parameters, given.span, given.model};
        std::vector<detail::Quantity<M>> quantities;
        quantities.reserve(all.size());
        for (const Series& series : all) {
            quantities.push_back(series.quantity_(problem));
        }
        return quantities;
    }

  private:
    template <class Observed>
    static auto keep(const Observed& observed) {
        if constexpr (std::convertible_to<Observed, std::string_view>) {
            return std::string(std::string_view(observed));
        } else {
            return std::decay_t<const Observed>(observed);
        }
    }

    detail::GivenSeries given_;
    std::function<detail::Quantity<M>(const Problem<M>&)> quantity_;
};

} // namespace odelith
