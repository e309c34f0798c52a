# Writes toolbox.json: R's regressions, correlograms and tests. Run from the project's root.
suppressMessages({library(nlme); library(lmtest); library(sandwich); library(urca); library(forecast)})
series <- function(name) read.csv(sprintf("tsmodels/datasets/%s.csv", name))
brief <- function(test) c(unname(test$statistic), test$p.value)
rows <- function(matrix) unname(as.matrix(matrix))

belts <- series("seatbelts")
model <- log(drivers) ~ log(kms) + petrol_price + law
ols <- lm(model, belts[1:180, ])
small <- lm(log(drivers) ~ log(kms), belts[1:180, ])
regression <- list(
  table = rows(coef(summary(ols))), conf_int = rows(confint(ols)), sigma = sigma(ols),
  loglik = c(logLik(ols)), aic = AIC(ols), bic = BIC(ols),
  rsquared = c(summary(ols)$r.squared, summary(ols)$adj.r.squared),
  rsquared_no_constant = summary(update(ols, . ~ . - 1))$r.squared,
  newey_west = rows(NeweyWest(ols, lag = 4, prewhite = FALSE)),
  durbin_watson = brief(dwtest(ols, exact = FALSE)),
  durbin_watson_of_changes = brief(dwtest(diff(log(drivers)) ~ diff(kms), data = belts, exact = FALSE)),
  breusch_godfrey = brief(bgtest(ols, 3)),
  f_test = unlist(anova(small, ols)[2, c("F", "Pr(>F)")], use.names = FALSE),
  lr_test = unlist(lrtest(small, ols)[2, c("Chisq", "Pr(>Chisq)")], use.names = FALSE),
  prediction = rows(predict(ols, belts[181:183, ], interval = "prediction"))
)

by_gls <- function(correlation, method, data = belts) {
  data$t <- as.integer(rownames(data))
  fit <- gls(model, data, correlation, method = method,
             control = glsControl(tolerance = 1e-10, msTol = 1e-12))
  list(table = rows(summary(fit)$tTable), loglik = c(logLik(fit)), aic = AIC(fit), bic = BIC(fit),
       arma = I(unname(coef(fit$modelStruct$corStruct, unconstrained = FALSE))))
}
generalised <- list(
  reml = by_gls(corARMA(c(0.5, 0.1), p = 1, q = 1), "REML"),
  reml_with_gaps = by_gls(corAR1(form = ~t), "REML", belts[-c(20, 21, 100), ]),
  gls = by_gls(corARMA(p = 2), "ML"),
  gls_fixed = by_gls(corAR1(0.6, fixed = TRUE), "ML")
)

nile <- series("nile")$flow
gnp <- log(series("gnp")$gnp)
values <- function(correlogram) c(correlogram$acf)
filtered <- function(x, ar) na.omit(stats::filter(x, c(1, -ar), sides = 1))
whitening <- ar.yw(belts$kms, FALSE, 3)$ar
correlograms <- list(
  acovf = values(acf(nile, 12, "covariance", plot = FALSE)),
  acf = values(acf(series("co2")$co2, 200, plot = FALSE)),
  acf_with_gaps = values(acf(series("presidents")$approval[-1], 12, plot = FALSE, na.action = na.pass)),
  pacf = values(pacf(nile, 20, plot = FALSE)),
  ccf = values(ccf(belts$kms, belts$drivers, 6, plot = FALSE)),
  ccf_prewhitened = values(ccf(filtered(belts$kms, whitening), filtered(belts$drivers, whitening),
                               6, plot = FALSE))
)

changes <- diff(gnp)
time <- seq_along(nile)
kept <- nile[nile != median(nile)]
tests <- list(
  box_pierce = brief(Box.test(changes, 8, fitdf = 2)),
  mcleod_li = brief(Box.test(changes^2, 8, "Ljung-Box")),
  kendall = brief(cor.test(time, nile, method = "kendall", exact = FALSE)),
  spearman = cor(time, nile, method = "spearman"),
  runs = brief(tseries::runs.test(factor(kept > median(nile)))),
  adf = lapply(c(n = "none", c = "drift", ct = "trend"), function(type) ur.df(gnp, type, 3)@teststat[1]),
  adf_choice = lapply(c(aic = "AIC", bic = "BIC"), function(criterion) {
    # Every lag order on the sample that the longest leaves.
    d <- embed(diff(gnp), 9)
    score <- sapply(0:8, function(k) get(criterion)(lm(d[, 1] ~ cbind(gnp[9:222], d[, -1])[, 0:k + 1])))
    which.min(score) - 1
  }),
  phillips_perron = lapply(c(c = "constant", ct = "trend"), function(m) ur.pp(gnp, "Z-tau", m, use.lag = 4)@teststat),
  kpss = suppressWarnings(list(c = brief(tseries::kpss.test(changes[1:100])),
                               ct = brief(tseries::kpss.test(series("lake_huron")$level, "Trend")))),
  # MacKinnon's later and finer tables, at several statistics.
  unit_root_pvalues = lapply(c(n = "nc", c = "c", ct = "ct"), function(t) punitroot(c(-4, -3, -2, -1, 0), trend = t))
)

periods <- c(accidental_deaths = 12, air_passengers = 12, co2 = 12, gnp = 4, lake_huron = 1, lynx = 1,
             nile = 1, seatbelts = 12, uk_gas = 4)
strength <- function(y) {  # As nsdiffs has it, but without interpolating the smoothers.
  parts <- stl(y, s.window = 11, s.jump = 1, t.jump = 1, l.jump = 1)$time.series
  1 - var(parts[, "remainder"]) / var(parts[, "remainder"] + parts[, "seasonal"])
}
choices <- lapply(setNames(nm = names(periods)), function(name) {
  y <- ts(series(name)[[2]], frequency = periods[[name]])
  seasonal <- periods[[name]] > 1
  list(ndiffs = ndiffs(y), nsdiffs = if (seasonal) nsdiffs(y),
       strength = if (seasonal) strength(y),
       guerrero = BoxCox.lambda(y), likelihood = BoxCox.lambda(y, "loglik"))
})

process <- list(
  acf = unname(ARMAacf(c(0.5, 0, 0, 0.3, -0.15), c(0.4, 0, 0, -0.6, -0.24), 12)),
  pacf = ARMAacf(c(0.5, 0, 0, 0.3, -0.15), c(0.4, 0, 0, -0.6, -0.24), 12, pacf = TRUE),
  psi = ARMAtoMA(c(0.5, 0, 0, 0.3, -0.15), c(0.4, 0, 0, -0.6, -0.24), 12)
)

jsonlite::write_json(
  list(made_with = R.version.string, regression = regression, generalised = generalised,
       correlograms = correlograms, tests = tests, choices = choices, process = process),
  "tests/reference/toolbox.json", digits = I(15), auto_unbox = TRUE, pretty = TRUE, null = "null")

# R's copy of Longley's data, in the units of NIST's certified regression.
with(longley, write.csv(
  data.frame(y = round(Employed * 1000), x1 = GNP.deflator, x2 = round(GNP * 1000), x3 = round(Unemployed * 10),
             x4 = round(Armed.Forces * 10), x5 = round(Population * 1000), x6 = Year),
  "tests/reference/longley.csv", row.names = FALSE, quote = FALSE))
