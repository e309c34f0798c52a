# Writes spectral.json: R's spectra of the bundled series. Run from the project's root.
series <- function(name) read.csv(sprintf("tsmodels/datasets/%s.csv", name))[[2]]

pgram <- function(data, taper = 0, spans = NULL, detrend = "constant",
                  kernel = "modified-daniell", pad = 0, fast = FALSE) {
  smoother <- if (!is.null(spans)) stats::kernel(sub("-", ".", kernel), spans %/% 2)
  s <- spec.pgram(series(data), kernel = smoother, taper = taper, pad = pad, fast = fast,
                  demean = !is.null(detrend), detrend = identical(detrend, "linear"), plot = FALSE)
  list(data = data,
       options = list(taper = taper, spans = spans, detrend = detrend, kernel = kernel, pad = pad,
                      fast = fast),
       last = max(s$freq), density = s$spec, df = s$df, bandwidth = s$bandwidth,
       band = s$df / qchisq(c(0.975, 0.025), s$df))
}
periodograms <- list(
  pgram("lynx"), pgram("lynx", 0.1, detrend = "linear", fast = TRUE), pgram("lynx", 0.5, c(3, 5)),
  pgram("sunspots", 0.2, 7, kernel = "daniell"), pgram("nile", 0, c(5, 5, 3), NULL, "daniell"),
  pgram("lake_huron", 0.15, 4, "linear", pad = 0.7))

autoregression <- function(data, order = NULL) {
  x <- series(data)
  fit <- if (is.null(order)) ar(x, order.max = 30) else ar(x, FALSE, order)
  list(data = data, given = order, order = fit$order, aic = if (is.null(order)) unname(fit$aic),
       density = c(spec.ar(fit, 40, plot = FALSE)$spec))
}
autoregressions <- list(autoregression("lynx"), autoregression("sunspots"),
                        autoregression("co2"), autoregression("nile", 4))

# With its frequency given, a cycle is a pair of regressors.
y <- log(series("lynx"))
waves <- function(t) cbind(cos(2 * pi * t / 9.5), sin(2 * pi * t / 9.5))
fit <- arima(y, c(2, 0, 0), xreg = waves(1:114), method = "ML",
             optim.control = list(reltol = 1e-14))
ahead <- predict(fit, 10, waves(115:124))
cycle <- list(params = unname(fit$coef[c(3:5, 1:2)]),
              bse = unname(sqrt(diag(fit$var.coef))[c(3:5, 1:2)]), llf = fit$loglik,
              mean = c(ahead$pred), se = c(ahead$se))

jsonlite::write_json(
  list(made_with = R.version.string, periodograms = periodograms,
       autoregressions = autoregressions, cycle = cycle),
  "tests/reference/spectral.json", digits = I(12), auto_unbox = TRUE, pretty = TRUE, null = "null")
