// The posterior of posterior.cpp, for CmdStan.
functions {
  vector slope(real t, vector x, real beta, real gamma) {
    real infections = beta * x[1] * x[2] / 763;
    return [-infections, infections - gamma * x[2]]';
  }
}
data {
  int<lower=1> days;
  array[days] int<lower=0> in_bed;
}
transformed data {
  vector[2] start = [762, 1]';
  array[days] real times = linspaced_array(days, 1, days);
}
parameters {
  real<lower=0> beta;
  real<lower=0> gamma;
  real<lower=0> overdispersion;
}
model {
  beta ~ normal(2, 1);
  gamma ~ normal(0.4, 0.5);
  overdispersion ~ exponential(5);
  in_bed ~ neg_binomial_2(ode_rk45(slope, start, 0, times, beta, gamma)[ : , 2], inv(overdispersion));
}
