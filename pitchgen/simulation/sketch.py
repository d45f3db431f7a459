"""Runs an image that pitchgen did not build, such as an Arduino sketch."""

import os
import tempfile
from pathlib import Path
from typing import Any

from pitchgen.audio.reader import AudioFile
from pitchgen.firmware.image import read_image
from pitchgen.planning.plan import Plan
from pitchgen.simulation.frontend.signal import Signal
from pitchgen.simulation.result import Simulation
from pitchgen.simulation.run import simulate


def simulate_image(
    plan: Plan,
    image: str | os.PathLike[str],
    audio: str | os.PathLike[str] | AudioFile | Signal,
    *,
    serial: bool = False,
    **options: Any,
) -> Simulation:
    """Plays `audio` into a .hex or .elf file on the plan's board. `options` are `simulate`'s.

    With `serial` the port is not read as MIDI, and may run at any rate. A hang or a crash is among
    the result's faults, and a crash ends the run.
    """
    program = read_image(Path(image), plan.board.chip)
    with tempfile.TemporaryDirectory(prefix="pitchgen-") as folder:
        checked = Path(folder, Path(image).name)
        checked.write_bytes(program)
        return simulate(
            plan, audio, firmware=checked, foreign="text" if serial else "midi", **options
        )
