import numpy as np
import pytest
from rig import RATE, tone

from pitchgen.simulation.frontend.microphone import through_max9814
from pitchgen.simulation.frontend.signal import BIAS_MV, Signal


def peaks(swing, *times_s):
    signal = Signal.of_millivolts(BIAS_MV + swing, RATE)
    out = np.concatenate(list(through_max9814(signal).blocks())) - BIAS_MV
    return [np.abs(out[round(at * RATE) :][: RATE // 200]).max() for at in times_s]


def test_a_loud_note_is_held_to_two_volts_and_a_quiet_one_recovers_after_it():
    steady = tone(69, 1, [1], fade_s=0)
    swing = np.concatenate([100 * steady, 800 * steady[: RATE // 4], 100 * steady])
    before, loud, held, rising, after = peaks(swing, 0.9, 1.01, 1.27, 1.52, 2.0)
    assert (before, loud, after) == pytest.approx((400, 1000, 400), rel=0.03)
    assert held == pytest.approx(125, rel=0.03)
    assert 20 * np.log10(rising / held) == pytest.approx(20 * 0.24 / 0.96, abs=0.5)


def test_beyond_its_twenty_decibels_the_amplifier_clips():
    assert peaks(5000 * tone(69, 0.1, [1]), 0.05) == [1200]
