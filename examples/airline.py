"""Box and Jenkins' airline model, from a formula to a dated forecast."""

import tsmodels as tsm

air = tsm.datasets.load("air_passengers")
res = tsm.fit("log(passengers) ~ arima(0,1,1) + sarima(0,1,1)", air)

print(res.summary(), end="\n\n")
print("The next year in thousands of passengers, with 95% intervals")
print(res.forecast(12).to_frame().round(1))
