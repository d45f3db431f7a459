"""The published detectors choose their notes from the spec's scale."""

import numpy as np
import pytest
from firmware.detectors.host_build import detect, pitches
from rig import melody, plan_for, play, tone

# One for each way of following estimates: the other three share the first's.
TRACKERS = ("autocorrelation", "consensus")


def in_c_major(detector):
    return plan_for("clarinet", {"detector": detector, "scale": "C major"})


@pytest.mark.parametrize("detector", TRACKERS)
def test_the_note_is_the_nearest_to_the_measured_pitch(detector):
    played = [63.3, 62.7, 66.3, 65.7, 64.3, 64.7]  # in pairs that round to one key, and then E, F
    assert pitches(detect(melody(played), in_c_major(detector))) == [64, 62, 67, 65, 64, 65]


@pytest.mark.parametrize("detector", TRACKERS)
def test_a_pitch_between_two_notes_is_one_of_them_and_a_slur_moves_on(detector):
    wavering = tone(lambda t: 63 + 0.12 * np.sin(2 * np.pi * 2 * t), 1.0)
    assert pitches(detect(wavering, in_c_major(detector))) in ([62], [64])
    slur = tone(lambda t: np.where(t < 0.3, 62, 63.35), 0.6)
    assert pitches(detect(slur, in_c_major(detector))) == [62, 64]


def test_the_ends_of_the_range_neither_lose_notes_nor_gain_far_ones():
    # The range is Eb3 to G6, and D3 would be nearer to the first.
    assert pitches(detect(melody([50.8, 50, 93]), in_c_major("consensus"))) == [52]


def test_the_chip_snaps_as_the_host_does():
    assert play(melody([63.3, 62.7]), in_c_major("autocorrelation")).pitches == [64, 62]
