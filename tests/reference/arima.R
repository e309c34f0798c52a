# Writes arima.json: R's answers on the bundled series. Run from the project's root.
# `kappa` approximates the diffuse start: R's 1e6 biases the likelihood, and 1e10 makes it noisy.
series <- function(name) read.csv(sprintf("tsmodels/datasets/%s.csv", name))

case <- function(data, response, order, seasonal = c(0, 0, 0), period = 1, regressors = NULL,
                 drift = FALSE, gaps = NULL, fixed = NULL, lags = NULL, method = "ML") {
  frame <- series(data)
  y <- eval(parse(text = response), frame)
  y[gaps] <- NA
  x <- if (drift) cbind(trend = seq_along(y))
  for (name in regressors) x <- cbind(x, eval(parse(text = name), frame))
  train <- seq_len(length(y) - 12)
  fit <- arima(y[train], order, list(order = seasonal, period = period),
               xreg = if (!is.null(x)) x[train, , drop = FALSE], method = method, fixed = fixed,
               transform.pars = is.null(fixed), kappa = 1e8, SSinit = "Rossignol2011",
               optim.control = list(reltol = 1e-14, maxit = 2000))
  fit$call$xreg <- if (!is.null(x)) x[train, , drop = FALSE]
  ahead <- predict(fit, 12, newxreg = if (!is.null(x)) x[-train, , drop = FALSE])
  se <- rep(NA, length(fit$coef))
  se[fit$mask] <- sqrt(diag(fit$var.coef))
  list(data = data, response = response, order = order, seasonal = seasonal, period = period,
       regressors = I(as.character(regressors)), drift = drift, gaps = I(as.integer(gaps) - 1),
       lags = lags, method = method, coef = I(unname(fit$coef)), se = I(se), sigma2 = fit$sigma2,
       loglik = fit$loglik, mean = as.numeric(ahead$pred), forecast_se = as.numeric(ahead$se))
}

ml <- list(
  case("lake_huron", "level", c(1, 0, 1)),
  case("lake_huron", "level", c(2, 0, 0), drift = TRUE),
  case("lynx", "log(lynx)", c(2, 0, 2)),
  case("lynx", "log(lynx)", c(11, 0, 0), fixed = c(NA, NA, 0, NA, rep(0, 5), NA, NA, NA),
       lags = c(1, 2, 4, 10, 11)),
  case("nile", "flow", c(1, 1, 1)),
  case("nile", "flow", c(0, 1, 1), gaps = c(21:40, 61:70)),
  case("sunspots", "sqrt(sunspots)", c(9, 0, 0)),
  case("gnp", "log(gnp)", c(0, 1, 2), drift = TRUE),
  case("presidents", "approval", c(3, 0, 0)),
  case("presidents", "approval", c(2, 0, 1), c(1, 0, 0), 4),
  case("air_passengers", "log(passengers)", c(0, 1, 1), c(0, 1, 1), 12),
  case("air_passengers", "log(passengers)", c(0, 1, 1), c(0, 1, 1), 12, gaps = c(5, 30, 31, 100)),
  case("accidental_deaths", "deaths", c(0, 1, 1), c(0, 1, 1), 12),
  case("co2", "co2", c(1, 1, 1), c(0, 1, 1), 12),
  case("uk_gas", "log(gas)", c(0, 2, 2), c(0, 0, 1), 4),
  case("seatbelts", "log(drivers)", c(1, 0, 1), c(0, 1, 1), 12, c("log(petrol_price)", "law")),
  case("seatbelts", "log(drivers)", c(1, 0, 0), c(1, 0, 0), 12, c("log(kms)", "law"),
       gaps = c(10, 50:55, 180))
)
css <- list(
  case("lake_huron", "level", c(1, 0, 1), method = "CSS"),
  case("air_passengers", "log(passengers)", c(1, 1, 1), c(1, 1, 0), 12, method = "CSS")
)

y <- log(series("lynx")$lynx)
yw <- ar.yw(y, FALSE, 3)
burg <- ar.burg(y, FALSE, 3, var.method = 1)
ols <- ar.ols(y, FALSE, 3, demean = FALSE, intercept = TRUE)
shrink <- (length(y) - 4) / length(y)  # Undoes ar.yw's degrees-of-freedom correction.
# ar.burg's own errors mix Burg's variance with the sample's autocovariances.
asymptotic_se <- function(ar) {
  rho <- ARMAacf(ar, lag.max = 3)
  sqrt(diag(solve(toeplitz(rho[1:3]))) * (1 - sum(ar * rho[-1])) / length(y))
}
autoregressions <- list(
  `yule-walker` = list(ar = yw$ar, sigma2 = yw$var.pred * shrink,
                       se = sqrt(diag(yw$asy.var.coef) * shrink)),
  burg = list(ar = burg$ar, sigma2 = burg$var.pred, se = asymptotic_se(burg$ar)),
  ols = list(ar = c(ols$ar), sigma2 = c(ols$var.pred), se = ols$asy.se.coef$ar,
             intercept = ols$x.intercept)
)

z <- residuals(arima(series("lake_huron")$level, c(1, 0, 1), method = "ML",
                     optim.control = list(reltol = 1e-14)))
brief <- function(test) c(unname(test$statistic), test$p.value)
squares <- embed(z^2, 11)
arch <- nrow(squares) * summary(lm(squares[, 1] ~ squares[, -1]))$r.squared
diagnostics <- list(
  ljung_box = brief(Box.test(z, 10, "Ljung-Box", fitdf = 2)),
  ljung_box_squared = brief(Box.test(z^2, 10, "Ljung-Box")),
  jarque_bera = brief(tseries::jarque.bera.test(z)),
  shapiro_wilk = brief(shapiro.test(z)),
  lm_arch = c(arch, pchisq(arch, 10, lower.tail = FALSE))
)

jsonlite::write_json(
  list(made_with = R.version.string, ml = ml, css = css, autoregressions = autoregressions,
       diagnostics = diagnostics),
  "tests/reference/arima.json", digits = NA, auto_unbox = TRUE, pretty = TRUE, null = "null",
  na = "null")
