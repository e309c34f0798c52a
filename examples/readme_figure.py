"""Draw the README's fan chart. Run from the project's root."""

import tsmodels as tsm

air = tsm.datasets.load("air_passengers")
res = tsm.fit("log(passengers) ~ arima(0,1,1) + sarima(0,1,1)", air)
res.forecast(24).plot().figure.savefig("docs/airline.png", dpi=90)
