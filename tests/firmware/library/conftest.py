import functools
import os
from pathlib import Path

import pytest
from rig import plan_for

from tools.sketches import Workbench


@pytest.fixture(scope="session")
def workbench(tmp_path_factory):
    """By preset and overrides. Each compiles the core and the library once."""
    others = os.environ.get("PITCHGEN_ARDUINO")
    options = ("-libraries", Path(others, "libraries").resolve()) if others else ()

    @functools.cache
    def workbench(preset="clarinet", *overrides):
        return Workbench(plan_for(preset, overrides), tmp_path_factory.mktemp("bench"), *options)

    return workbench


@pytest.fixture
def uno(workbench):
    return workbench()
