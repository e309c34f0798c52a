import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

import tsmodels as tsm

matplotlib.use("Agg")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture
def air():
    return tsm.datasets.load("air_passengers")


@pytest.fixture
def huron():
    return tsm.datasets.load("lake_huron").level


@pytest.fixture
def seatbelts():
    return tsm.datasets.load("seatbelts")
