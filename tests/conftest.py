import os
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")
# What is refused must not depend on the machine.
os.environ["FASTLINGAM_MEMORY_LIMIT"] = "8GB"


@pytest.fixture(scope="session")
def data_dir():
    folder = os.environ.get("FASTLINGAM_DATA")
    if not folder:
        pytest.skip("needs the public data sets: set FASTLINGAM_DATA to their folder")
    return Path(folder)


@pytest.fixture(scope="session")
def read_data(data_dir):
    return lambda name: pd.read_csv(data_dir / name)


@pytest.fixture(scope="session")
def peer():
    return pytest.importorskip("lingam", reason="needs the lingam package, the oracle")
