import os
from pathlib import Path

import pytest

from pitchgen.project.planning import make_plan
from pitchgen.spec.loader import load

ROOT = Path(__file__).parents[2]

# Loaded by every Python that the test starts, PlatformIO's and SCons's among them.
GUARD = """
import os, sys

def stop_at_the_network(event, arguments):
    if event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.connect", "socket.sendto"):
        with open(os.environ["NETWORK_ATTEMPTS"], "a") as log:
            print(event, arguments, file=log)
        os._exit(97)

sys.addaudithook(stop_at_the_network)
"""


@pytest.fixture(scope="session")
def clarinet():
    return make_plan(load(instrument="clarinet"))


@pytest.fixture
def guard(tmp_path_factory, monkeypatch):
    """Ends any child Python before a look-up leaves it. Returns the log of such attempts."""
    folder = tmp_path_factory.mktemp("guard")
    (folder / "sitecustomize.py").write_text(GUARD)
    log = folder / "attempts"
    log.touch()
    for name in [name for name in os.environ if name.startswith("PLATFORMIO_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("NETWORK_ATTEMPTS", str(log))
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(folder), str(ROOT)]))
    return log


@pytest.fixture
def offline(guard):
    """Fails a test in which any child tried the network."""
    yield
    assert guard.read_text() == ""


@pytest.fixture
def cold_cache(tmp_path_factory, monkeypatch):
    cache = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("PITCHGEN_CACHE", str(cache))
    return cache
