# Writes smoothing.json: R's answers on the bundled series. Run from the project's root.
suppressMessages(library(forecast))
series <- function(name, period) {
  ts(read.csv(sprintf("tsmodels/datasets/%s.csv", name))[[2]], frequency = period)
}

holt_winters <- function(data, period, trend, seasonal = NULL) {
  fit <- HoltWinters(series(data, period), beta = if (!trend) FALSE,
                     gamma = if (is.null(seasonal)) FALSE,
                     seasonal = if (identical(seasonal, "mul")) "multiplicative" else "additive")
  ahead <- predict(fit, 26, prediction.interval = TRUE)
  list(data = data, trend = if (trend) "add", seasonal = seasonal, period = period,
       weights = I(unname(c(fit$alpha, if (trend) fit$beta, if (!is.null(seasonal)) fit$gamma))),
       sse = fit$SSE, last = I(unname(fit$coefficients)), sigma2 = var(as.numeric(residuals(fit))),
       mean = as.numeric(ahead[, "fit"]), upper = as.numeric(ahead[, "upr"]))
}

state_space <- function(data, period, model, damped = FALSE) {
  y <- series(data, period)
  fit <- ets(y, model, damped, restrict = FALSE)
  ahead <- forecast(fit, 2 * max(period, 4), level = 95, PI = !grepl("^A.M", model))
  seasons <- fit$initstate[grepl("^s", names(fit$initstate))]
  weights <- fit$par[names(fit$par) %in% c("alpha", "beta", "gamma", "phi")]
  # A path without errors is the point forecast.
  # R lists the seasons from the last to the first, and leaves constants out of its likelihood.
  params <- c(weights, fit$initstate[!grepl("^s", names(fit$initstate))], rev(seasons[-1]))
  list(data = data, period = period, model = model, damped = damped, params = unname(params),
       sigma2 = fit$sigma2, loglik = fit$loglik - length(y) / 2 * log(2 * pi * exp(1) / length(y)),
       mean = as.numeric(simulate(fit, length(ahead$mean), innov = 0 * ahead$mean)),
       se = if (!is.null(ahead$upper)) as.numeric(ahead$upper - ahead$mean) / qnorm(0.975))
}

theta <- function(data, period) {
  ahead <- thetaf(series(data, period), 14)
  list(data = data, period = period, alpha = unname(ahead$model$alpha),
       drift = unname(ahead$model$drift), mean = as.numeric(ahead$mean))
}

answers <- list(
  holt_winters = list(
    holt_winters("air_passengers", 12, TRUE, "mul"),
    holt_winters("co2", 12, TRUE, "add"),
    holt_winters("uk_gas", 4, TRUE, "mul"),
    holt_winters("accidental_deaths", 12, FALSE, "add"),
    holt_winters("accidental_deaths", 5, FALSE, "mul"),
    holt_winters("gnp", 1, TRUE),
    holt_winters("nile", 1, FALSE)
  ),
  ets = list(
    state_space("nile", 1, "ANN"),
    state_space("nile", 1, "MNN"),
    state_space("gnp", 1, "MAN"),
    state_space("lake_huron", 1, "AAN", TRUE),
    state_space("accidental_deaths", 12, "ANA"),
    state_space("uk_gas", 4, "AAA"),
    state_space("uk_gas", 4, "MAA", TRUE),
    state_space("uk_gas", 4, "MAM"),
    state_space("air_passengers", 12, "MAM", TRUE),
    state_space("air_passengers", 12, "AAM")
  ),
  theta = list(theta("nile", 1), theta("air_passengers", 12), theta("uk_gas", 4))
)
jsonlite::write_json(answers, "tests/reference/smoothing.json", digits = 12, auto_unbox = TRUE,
                     pretty = TRUE, null = "null")
