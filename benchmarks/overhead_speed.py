"""What convenience costs: a formula on a dated frame over arrays, and the first import."""

import compileall
import subprocess
import sys

import numpy as np
import pandas as pd
from timing import milliseconds, race, setting

import tsmodels as tsm

ROADS = tsm.datasets.load("seatbelts")
ROADS.index = pd.DatetimeIndex(ROADS.index, freq=None)  # As from a file: the spacing is inferred.
Y = np.log(ROADS.drivers.to_numpy(float))
X = np.c_[np.log(ROADS.petrol_price), ROADS.law]
SEASONS = np.c_[X, pd.get_dummies(ROADS.index.month, drop_first=True)]
CASES = {
    "arima(0,1,1) + sarima(0,1,1)": lambda: tsm.SARIMA(
        Y, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12)
    ),
    "ets('add', 'add', 'add')": lambda: tsm.ETS(Y, trend="add", seasonal="add", period=12),
    "garch(1,1)": lambda: tsm.GARCH(Y),
    "log(petrol_price) + law + ar(1)": lambda: tsm.RegARMA(Y, X, order=(1, 0)),
    "log(petrol_price) + law + season() + ar(1)": lambda: tsm.RegARMA(Y, SEASONS, order=(1, 0)),
}
FIRST_FIT = """import tsmodels as tsm
tsm.fit("log(passengers) ~ arima(0,1,1) + sarima(0,1,1)", tsm.datasets.load("air_passengers"))"""


def python(code):
    return lambda: subprocess.run([sys.executable, "-c", code], check=True)


if __name__ == "__main__":
    print(setting("statsmodels", "pandas"), end="\n\n")
    print("| Terms | From arrays | A formula adds |\n|---|--:|--:|")
    for terms, model in CASES.items():
        field = {
            "arrays": lambda model=model: model().fit(),
            "formula": lambda terms=terms: tsm.fit(f"log(drivers) ~ {terms}", ROADS),
        }
        (arrays, _), (formula, _) = race(field, budget=1).values()
        print(f"| `{terms}` | {milliseconds(arrays)} | {milliseconds(formula - arrays)} |")

    compileall.compile_dir(tsm.__path__[0], quiet=1)  # As installing does, and has for the peers.
    field = {
        "Import tsmodels and fit a formula": python(FIRST_FIT),
        "Import pandas alone": python("import pandas"),
        "Import statsmodels' ARIMA": python("from statsmodels.tsa.arima.model import ARIMA"),
    }
    print()
    for name, (seconds, _) in race(field, budget=8).items():
        print(f"{name}: {milliseconds(seconds)}")
