// The delayed Ross-Macdonald model of delays.cpp, compiled for deSolve's dede.
#include <math.h>

// R's own headers need the C compiler that it was built with.
void* R_GetCCallable(const char* package, const char* name);

typedef void (*Lagvalue)(double t, int* compartments, int count, double* values);

static Lagvalue lagvalue;
static double a;
static double b;

void start(void (*parameters)(int*, double*)) {
    (void)parameters;
    lagvalue = (Lagvalue)R_GetCCallable("deSolve", "lagvalue");
    a = 1.2 * exp(-5.0 / 7);
    b = 0.2 * exp(-1.0);
}

void slope(int* size, double* t, double* y, double* change, double* outputs, int* counts) {
    int both[2] = {0, 1};
    double u[2] = {0, 0};
    double v[2] = {0, 0};
    if (*t > 5) {
        lagvalue(*t - 5, both, 2, u);
    }
    if (*t > 10) {
        lagvalue(*t - 10, both, 2, v);
    }
    change[0] = a * (1 - u[0]) * u[1] - y[0] / 7;
    change[1] = b * v[0] * (1 - v[1]) - 0.1 * y[1];
}
