#include <odelith/ensemble/sobol_points_impl.hpp>
#include <odelith/fit/bands_impl.hpp>
#include <odelith/fit/estimation_impl.hpp>
#include <odelith/fit/observed_problem_impl.hpp>
#include <odelith/fit/prediction_impl.hpp>
#include <odelith/fit/profile_impl.hpp>
#include <odelith/posterior/sampling_impl.hpp>

namespace odelith::detail {

template FitReport estimate(const ObservationModel&, const std::vector<GivenSeries>&,
                            const std::vector<Between>&, const FitOptions&, const Progress&);
template std::vector<double> fitted_settings(const FitReport&);
template const ObservationModel& model_of(const FitReport&);
template Profile profile_of(const FitReport&, const std::string&, const Derived&, double,
                            const std::function<void()>&);
template Bands confidence_bands(const FitReport&, const BandOptions&);

template PosteriorReport draw_posterior(const ObservationModel&, const std::vector<GivenSeries>&,
                                        const std::vector<NamedPrior>&, const SampleOptions&,
                                        const Threads&, const Progress&);
template std::vector<double> drawn_settings(const PosteriorReport&, std::size_t);
template const ObservationModel& model_of(const PosteriorReport&);
template void add_derived(PosteriorReport&, const std::string&, const Derived&);
template Bands credible_bands(const PosteriorReport&, const BandOptions&,
                              const std::function<void()>&);

template ObservationModel default_observation_model(const Problem<ErasedModel>&, ErasedObserver&&,
                                                    RunEnd, bool, const Tolerance&);
template ObservationModel default_observation_model(const ErasedProblem&, ErasedObserver&&, RunEnd,
                                                    bool, const Tolerance&);
template Prediction predict(const ObservationModel&, const PredictionRequest&);
template SobolDirections sobol_directions(std::size_t);
template std::vector<SobolAxis> scrambled_sobol_axes(std::size_t, std::uint64_t);

} // namespace odelith::detail
