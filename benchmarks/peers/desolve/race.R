# Prints the least time in which dede has all six values to 1e-8. As in equal_error.hpp, the next four
# tighter tolerances must reach that too.
library(deSolve)
dyn.load("model.so")

exact <- c(0.0072615011267, 0.0748515033986, 0.538520600105, 0.0016965540668, 0.0284806987569, 0.283780163506)

solve_once <- function(tolerance, method, interpolation) {
  dede(c(0.01, 0), c(0, 30, 100, 365), "slope", parms = 0, dllname = "model", initfunc = "start",
       method = method, rtol = tolerance, atol = 1e-4 * tolerance, hmax = 5, maxsteps = 1e5,
       control = list(mxhist = 2000, interpol = interpolation))
}

meets_goal <- function(...) {
  run <- tryCatch(suppressWarnings(solve_once(...)), error = function(e) NULL)
  !is.null(run) && nrow(run) == 4 && isTRUE(max(abs(as.vector(run[-1, 2:3]) / exact - 1)) <= 1e-8)
}

best <- Inf
tolerances <- 10^-seq(7, 14, by = 1 / 8)
for (method in c("lsoda", "adams", "impAdams", "radau")) {
  for (interpolation in 1:2) {
    invisible(capture.output(met <- vapply(tolerances, meets_goal, TRUE, method, interpolation)))
    first <- match(TRUE, vapply(seq_len(length(met) - 4), function(k) all(met[k:(k + 4)]), TRUE))
    if (is.na(first)) next
    seconds <- min(replicate(5, system.time(
      for (k in 1:100) solve_once(tolerances[first], method, interpolation)
    )[["elapsed"]])) / 100
    message(sprintf("deSolve %s, %s, interpol %d, at %.0e: %.0f us", packageVersion("deSolve"),
                    method, interpolation, tolerances[first], 1e6 * seconds))
    best <- min(best, seconds)
  }
}
cat(best, "\n")
