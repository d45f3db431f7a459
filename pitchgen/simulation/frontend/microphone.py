"""The MAX9814 microphone amplifier's automatic gain control, as on Adafruit's board."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pitchgen.audio.reader import Samples
from pitchgen.simulation.frontend.signal import BIAS_MV, Signal

# At full gain a take is this much louder than its stated level. A normal one then needs half of
# the control's range, and a soft one none.
FULL_GAIN = 4.0

_THRESHOLD_MV = 1000.0  # 2 V peak to peak
_RAIL_MV = 1200.0
_RANGE_DB = 20.0
_ATTACK_S, _HOLD_S, _RELEASE_S = 0.24e-3, 0.030, 0.960  # 100 nF, with the A/R pin open


def through_max9814(signal: Signal) -> Signal:
    """Cuts the gain within a millisecond of a loud peak, holds it, then lets it climb back."""
    stride = max(1, round(_ATTACK_S * signal.rate))
    step_s = stride / signal.rate
    attack, release_db = 1 - math.exp(-step_s / _ATTACK_S), _RANGE_DB * step_s / _RELEASE_S

    def blocks() -> Iterator[Samples]:
        cut_db = hold_s = 0.0
        for block in signal.blocks():
            swing = (block - BIAS_MV) * FULL_GAIN
            peaks = np.maximum.reduceat(np.abs(swing), np.arange(0, len(swing), stride))
            over_db = 20 * np.log10(np.maximum(peaks, 1) / _THRESHOLD_MV)
            cuts = []
            for needed_db in np.minimum(over_db, _RANGE_DB).tolist():
                if needed_db >= cut_db:
                    cut_db += attack * (needed_db - cut_db)
                    hold_s = _HOLD_S
                elif hold_s > 0:
                    hold_s -= step_s
                else:
                    cut_db = max(0.0, cut_db - release_db)
                cuts.append(cut_db)
            gain = np.repeat(10 ** (np.array(cuts) / -20), stride)[: len(swing)]
            yield ((swing * gain).clip(-_RAIL_MV, _RAIL_MV) + BIAS_MV).astype(np.float32)

    return replace(signal, blocks=blocks)
