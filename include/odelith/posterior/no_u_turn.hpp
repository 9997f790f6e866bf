#pragma once

#include <odelith/posterior/hamiltonian.hpp>
#include <odelith/posterior/random.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace odelith::detail {

/// One iteration of the No-U-Turn sampler (Hoffman and Gelman 2014), with the multinomial choice
/// and the generalised test for a turn of Betancourt (2017). It allocates only when it is made.
class NoUTurn {
  public:
    struct Outcome {
        double acceptance = 0; ///< The mean over the steps.
        std::size_t depth = 0;
        bool divergent = false;
    };

    /// It refers to the first two.
    NoUTurn(Hamiltonian& system, RandomStream& random, std::size_t size, std::size_t depth)
        : system_(&system), random_(&random), tip_(size), tail_(size), whole_(size),
          spare_(depth, Stretch(size)) {}

    Outcome advance(Particle& current, double step) {
        current.draw_momentum(*random_);
        tip_ = tail_ = current;
        whole_.start(current, 0);
        energy_ = current.energy();
        step_ = step;
        steps_ = 0;
        outcome_ = {};
        bool open = true;
        while (open && outcome_.depth < spare_.size()) {
            open = double_length();
        }
        std::swap(current, whole_.chosen);
        outcome_.acceptance /= steps_;
        return outcome_;
    }

  private:
    /// Successive points of a path. It grows beyond the last.
    struct Stretch {
        std::vector<double> first, last, sum; ///< Of the momenta.
        Particle chosen;
        double log_weight = 0;

        explicit Stretch(std::size_t size) : first(size), last(size), sum(size), chosen(size) {}

        void start(const Particle& at, double its_log_weight) {
            first = last = sum = at.momentum;
            chosen = at;
            log_weight = its_log_weight;
        }
    };

    bool double_length() {
        if (random_->uniform() < 0.5) {
            step_ = -step_;
            std::swap(tip_, tail_);
            std::swap(whole_.first, whole_.last);
        }
        Stretch& added = spare_[outcome_.depth];
        if (!grow(added, outcome_.depth)) {
            return false;
        }
        ++outcome_.depth;
        return join(whole_, added, true);
    }

    /// Takes 2^depth steps. False if they diverge or turn, and then none of them may be chosen.
    bool grow(Stretch& stretch, std::size_t depth) {
        if (depth == 0) {
            return take_step(stretch);
        }
        Stretch& second = spare_[depth - 1];
        return grow(stretch, depth - 1) && grow(second, depth - 1) && join(stretch, second, false);
    }

    bool take_step(Stretch& stretch) {
        constexpr double largest_error = 1000;
        system_->leapfrog(tip_, step_);
        const double error = tip_.energy() - energy_;
        steps_ += 1;
        outcome_.acceptance += std::exp(std::min(-error, 0.0));
        outcome_.divergent = error > largest_error;
        stretch.start(tip_, -error);
        return !outcome_.divergent;
    }

    /// Moves `b` onto the end of `a`. False if the result turns. Favouring the new half carries the
    /// chain further, but keeps the distribution only when `a` holds the starting point.
    bool join(Stretch& a, Stretch& b, bool favour_new) {
        const double log_total = std::max(a.log_weight, b.log_weight) +
                                 std::log1p(std::exp(-std::abs(a.log_weight - b.log_weight)));
        if (random_->uniform() < std::exp(b.log_weight - (favour_new ? a.log_weight : log_total))) {
            std::swap(a.chosen, b.chosen);
        }
        a.log_weight = log_total;
        // Each half with one point of the other shows a turn that a whole period would hide.
        const bool open = runs_on(a.first, b.last, a.sum, b.sum) &&
                          runs_on(a.first, b.first, a.sum, b.first) &&
                          runs_on(a.last, b.last, a.last, b.sum);
        for (std::size_t i = 0; i < a.sum.size(); ++i) {
            a.sum[i] += b.sum[i];
        }
        std::swap(a.last, b.last);
        return open;
    }

    /// Whether both ends move along the summed momentum, which is given in two parts.
    static bool runs_on(const std::vector<double>& first, const std::vector<double>& last,
                        const std::vector<double>& part, const std::vector<double>& rest) {
        double at_first = 0;
        double at_last = 0;
        for (std::size_t i = 0; i < first.size(); ++i) {
            at_first += first[i] * (part[i] + rest[i]);
            at_last += last[i] * (part[i] + rest[i]);
        }
        return at_first > 0 && at_last > 0;
    }

    Hamiltonian* system_;
    RandomStream* random_;
    Particle tip_; ///< The end of the path that is growing.
    Particle tail_;
    Stretch whole_;
    std::vector<Stretch> spare_; ///< One for each depth.
    Outcome outcome_;
    double energy_ = 0;
    double step_ = 0;
    double steps_ = 0;
};

} // namespace odelith::detail
