# Writes decomposition.json: R's answers on the bundled series. Run from the project's root.
series <- function(name) read.csv(sprintf("tsmodels/datasets/%s.csv", name))[[2]]

classical <- function(data, period, type) {
  parts <- decompose(ts(series(data), frequency = period), type)
  list(data = data, period = period, seasonal = substr(type, 1, 3), indices = parts$figure,
       trend = c(parts$trend), resid = c(parts$random))
}
decompositions <- list(
  classical("air_passengers", 12, "multiplicative"), classical("uk_gas", 4, "additive"),
  classical("nile", 7, "multiplicative"), classical("accidental_deaths", 5, "additive"))

y <- series("accidental_deaths")
design <- function(t) cbind(t, t^2, contr.sum(12)[(t - 1) %% 12 + 1, ])
fit <- arima(y, c(1, 0, 1), xreg = design(1:72), method = "ML",
             optim.control = list(reltol = 1e-14, maxit = 2000))
ahead <- predict(fit, 14, design(73:86))
arma <- list(params = unname(fit$coef[c(3:16, 1:2)]), llf = fit$loglik, mean = c(ahead$pred),
             se = c(ahead$se))

y <- colMeans(matrix(series("air_passengers"), 12))
t <- seq_along(y)
curve <- function(formula, ...) {
  fit <- nls(formula, start = list(...), control = list(tol = 1e-7, maxiter = 500))
  list(params = unname(coef(fit)), llf = c(logLik(fit)))
}
curves <- list(
  exponential = curve(y ~ a * exp(r * t), a = 120, r = 0.1),
  logistic = curve(y ~ a / (1 + exp(-r * (t - m))), a = 900, r = 0.17, m = 12),
  gompertz = curve(y ~ a * exp(-exp(-r * (t - m))), a = 2500, r = 0.05, m = 22))

jsonlite::write_json(
  list(made_with = R.version.string, decompositions = decompositions, arma = arma, curves = curves),
  "tests/reference/decomposition.json", digits = I(12), auto_unbox = TRUE, pretty = TRUE,
  na = "null")
