"""Options for how a recording reaches the simulated board."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from pitchgen.cli.common import Quantity, together, warn
from pitchgen.errors import InputError

if TYPE_CHECKING:
    from pitchgen.audio.reader import AudioFile
    from pitchgen.simulation.frontend.signal import Signal


# Adds the parameters `soft`, `level_mv`, `mic` and `aref`.
sound_options = together(
    click.option("--soft", is_flag=True, help="The same as --level 200."),
    click.option(
        "--level",
        "level_mv",
        metavar="MV",
        type=Quantity("mv"),
        help="Scale the audio's peak to this many millivolts.  [default: 800]",
    ),
    click.option(
        "--mic",
        type=click.Choice(["max9814"], case_sensitive=False),
        help="Add this microphone's automatic gain control.",
    ),
    click.option(
        "--aref",
        type=click.Choice(["wire", "resistor", "none"], case_sensitive=False),
        help="What joins AREF to 3.3 V: a wire, 4.7 kilohms or nothing.  [default: wire]",
    ),
)


def chosen_level(soft: bool, level_mv: float | None) -> float:
    from pitchgen.simulation.frontend.signal import NORMAL_MV, SOFT_MV

    if level_mv is None:
        return SOFT_MV if soft else NORMAL_MV
    if soft:
        raise InputError("--soft and --level both set the level. Give one of them.")
    return level_mv


def open_take(path: Path) -> "AudioFile":
    from pitchgen.audio.reader import open_audio

    take = open_audio(path)
    warn(*take.warnings)
    return take


def load_signal(path: Path, soft: bool, level_mv: float | None, mic: str | None) -> "Signal":
    from pitchgen.simulation.run import signal_for

    return signal_for(open_take(path), chosen_level(soft, level_mv), mic)
