#include <odelith/kernels.hpp>
#include <odelith/models/host_vector.hpp>
#include <odelith/plot.hpp>

namespace ode = odelith;

int main() {
    const auto dengue = ode::models::HostVector::south_sulawesi();

    const auto power = ode::solve(ode::caputo(dengue, 0.8));
    const auto exponential = ode::solve(ode::caputo_fabrizio(dengue, 0.8));
    const auto mittag_leffler = ode::solve(ode::atangana_baleanu(dengue, 0.8));
    fmt::print("infectious on day 30: {:.4f}, {:.4f}, {:.4f}\n", power(30).infectious_humans,
               exponential(30).infectious_humans, mittag_leffler(30).infectious_humans);
    fmt::print("{}\n", exponential.warnings().at(0).cause());

    ode::Figure figure = ode::with_units(ode::trajectories(power, "Caputo"), "days", "share");
    figure = ode::overlay(figure, ode::trajectories(exponential, "Caputo-Fabrizio"));
    figure = ode::overlay(figure, ode::trajectories(mittag_leffler, "Atangana-Baleanu"));
    figure.title = "Dengue in South Sulawesi under three kernels, at order 0.8";
    ode::write_plot("kernels.png", figure);
}
