"""Plays a file from `pitchgen record` so that the simulated ADC gives its very codes."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from pitchgen.audio.reader import AudioFile
from pitchgen.boards import AREF_3V3, INTERNAL, Reference
from pitchgen.errors import InputError
from pitchgen.planning import chip
from pitchgen.planning.plan import Plan
from pitchgen.simulation.frontend.codes import FULL_SCALE, Codes, read_codes
from pitchgen.simulation.frontend.signal import BOOT_S, Signal

_ROOM_S = 0.1  # whole cycles of both 50 and 60 Hz, so that it loops without a click
_LOUDEST_ROOM_MV = 36  # rms; what is louder is playing


def as_recorded(
    path: Path, plan: Plan, warn: Callable[[str], None] = lambda warning: None
) -> Signal:
    """One code a conversion, with no scaling and no bias or noise of ours."""
    codes, rate, missing, _ = read_codes(path)
    if abs(rate / plan.sample_rate - 1) > 0.05:
        nominal = min(chip.PRESCALERS, key=lambda nominal: abs(nominal - rate))
        raise InputError(
            f"{path} was recorded at {rate} Hz, and this spec samples at {plan.sampling.nominal}. "
            f"Add --set sample_rate={nominal}, or record again with this spec."
        )
    if missing:
        warn(f"{path} has gaps, {missing / rate:.2f} s in all. The board heard more than it holds.")
    code_mv = reference_of(path, plan).code_mv
    rest = np.rint([codes.mean()]).astype(np.uint16)
    lead = np.resize(_room(codes, rate, rest, code_mv), round(BOOT_S * rate))
    millivolts = (np.concatenate([lead, codes, rest]) + 0.5) * code_mv
    start_s = -len(lead) / plan.sample_rate
    signal = Signal.of_millivolts(millivolts, plan.sample_rate, start_s=start_s, noise_mv=0)
    return replace(signal, stepped=True)


def reference_of(path: Path, plan: Plan) -> Reference:
    """A file that does not say was made when every board with an AREF pin had the wire."""
    return read_codes(path).reference or (AREF_3V3 if plan.board.has_aref_pin else INTERNAL)


def peak_mv(take: AudioFile, reference: Reference) -> int:
    return round(take.peak * FULL_SCALE * reference.code_mv)


def _room(codes: Codes, rate: int, rest: Codes, code_mv: float) -> Codes:
    """The quietest moment. A board would have settled its gate on that room at power-up."""
    size = round(_ROOM_S * rate)
    moments = codes[: len(codes) // size * size].reshape(-1, size)
    quietest = min(moments, key=np.std, default=rest)
    return quietest if np.std(quietest) * code_mv < _LOUDEST_ROOM_MV else rest
