import pytest

from pitchgen.firmware.sizing import make_plan
from pitchgen.spec.loader import load


@pytest.fixture(scope="session")
def clarinet():
    return make_plan(load(instrument="clarinet"))


@pytest.fixture
def cold_cache(tmp_path_factory, monkeypatch):
    cache = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("PITCHGEN_CACHE", str(cache))
    return cache
