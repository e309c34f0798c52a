import pytest

import tsmodels as tsm


@pytest.fixture
def returns():
    return tsm.datasets.load("dem_gbp").ret


@pytest.fixture
def gnp():
    return tsm.datasets.load("gnp")
