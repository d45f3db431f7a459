"""How a recording reaches the simulated board's ADC: its level, the microphone and AREF."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pitchgen.audio.reader import AudioFile, open_audio
from pitchgen.planning.plan import Plan
from pitchgen.simulation.aref import Aref, wiring_for, wiring_that_gives
from pitchgen.simulation.frontend import recorded
from pitchgen.simulation.frontend.signal import NORMAL_MV, Signal
from pitchgen.simulation.run import signal_for


@dataclass(frozen=True)
class AnalogInput:
    level_mv: float = NORMAL_MV  # the recording's peak
    mic: str | None = None
    aref: str | None = None  # a key of aref.WIRINGS
    as_recorded: bool = False  # a file from `record` gives its own codes, at its own level


@dataclass(frozen=True)
class Stimulus:
    """A recording as the board's pins get it."""

    audio: AudioFile
    signal: Signal
    level_mv: float
    aref: Aref


def stimulus_for(
    plan: Plan, path: Path, analog: AnalogInput, warn: Callable[[str], None]
) -> Stimulus:
    audio = open_audio(path)
    for warning in audio.warnings:
        warn(warning)
    aref = wiring_for(plan.spec, analog.aref)
    if not analog.as_recorded:
        signal = signal_for(audio, analog.level_mv, analog.mic)
        return Stimulus(audio, signal, analog.level_mv, aref)

    signal = recorded.as_recorded(path, plan, warn)
    reference = recorded.reference_of(path, plan)
    if analog.aref is None and plan.board.has_aref_pin and plan.spec.input.reference == "auto":
        aref = wiring_that_gives(reference)
    return Stimulus(audio, signal, recorded.peak_mv(audio, reference) or analog.level_mv, aref)
