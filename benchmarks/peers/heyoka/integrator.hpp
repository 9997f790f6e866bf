#pragma once

#include <cstddef>

// heyoka is built by another compiler, so only plain C types cross this interface.
extern "C" {

struct HeyokaIntegrator;

struct HeyokaSetup {
    const char* model;        ///< host-vector, seasonal-seir, arenstorf or pleiades.
    const double* parameters; ///< In the order of our model's. They are compiled in as numbers,
    std::size_t varied;       ///< except this one in batch mode.
    unsigned order;
    unsigned batch; ///< The members of a batch, or 0 for the scalar integrator.
    bool compact;   ///< The same steps from code that is quicker to compile and slower to run.
};

const char* heyoka_version();
unsigned heyoka_simd_size();

/// Compiles the model, with fast_math.
HeyokaIntegrator* heyoka_create(const HeyokaSetup* setup);
void heyoka_destroy(HeyokaIntegrator* integrator);

/// Moves `state` from time 0 to `end`. False if that fails.
bool heyoka_solve(HeyokaIntegrator* integrator, double* state, double end);

/// The same for `count` states, one after another, each with its value of the varied parameter.
/// `count` is a multiple of the batch.
bool heyoka_sweep(HeyokaIntegrator* integrator, double* states, const double* values,
                  std::size_t count, double end);
}
