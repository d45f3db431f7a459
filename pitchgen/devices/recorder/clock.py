"""Measures the board's clock against the computer's, from when its frames arrive."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pitchgen.devices.recorder.frames import FRAME_SAMPLES, Frame
from pitchgen.planning import chip

_STRETCHES = 8
_COMPUTER_PERCENT = 0.005  # the usual tolerance of the computer's own crystal


@dataclass(frozen=True)
class Clock:
    trim: float  # percent fast
    uncertainty: float  # percent, either way


def measure_clock(frames: Sequence[Frame], prescaler: int) -> Clock | None:
    """None for too few frames.

    USB and the system can only make a frame late, so the line is fitted to the promptest frame of
    each stretch. Three times their residuals, over the whole time, also covers a stall.
    """
    if len(frames) < 4 * _STRETCHES:
        return None
    frame_s = FRAME_SAMPLES * chip.ADC_CLOCKS * prescaler / chip.CLOCK_HZ
    # What is timed is the last byte of each delivery. FTDI's driver delivers 3968 at once.
    board_s = np.array([frame.number + frame.followed_by for frame in frames]) * frame_s
    computer_s = np.array([frame.arrived_s - frames[0].arrived_s for frame in frames])
    stretches = np.array_split(np.arange(len(frames)), _STRETCHES)
    slope = 1.0
    for _ in range(3):  # which frames are the promptest depends a little on the slope
        late_s = computer_s - slope * board_s
        prompt = [stretch[late_s[stretch].argmin()] for stretch in stretches]
        slope = float(np.polyfit(board_s[prompt], computer_s[prompt], 1)[0])
    residual_s = np.ptp((computer_s - slope * board_s)[prompt])
    uncertainty = 100 * 3 * residual_s / np.ptp(board_s[prompt]) + _COMPUTER_PERCENT
    return Clock(100 * (1 / slope - 1), float(uncertainty))
