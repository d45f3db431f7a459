"""The AVR image, with its assembly, and the host build give the same readings bit for bit."""

import numpy as np
import pytest
from rig import RATE, melody, plan_for, play, tone

from pitchgen.simulation.host import run_host

FIELDS = ("pitch_q8", "clarity_q8", "level", "note", "flags", "confidence", "tuning_q8")


def hard_sound(plan):
    """Notes across the range, wide vibrato, then a square and noise from rail to rail."""
    pitches = np.linspace(plan.spec.range.low + 12, plan.spec.range.high, 4).round()
    noise = np.random.default_rng(1).uniform(-4, 4, RATE // 8)
    vibrato = tone(lambda t: 62 + 0.6 * np.sin(38 * t) + t * t, 1.2)
    square = 4 * np.sign(tone(60, 0.15))
    return np.concatenate([melody(pitches, 0.15, 0.03), vibrato, square, noise]) / 4


@pytest.mark.parametrize(
    ("preset", "overrides"),
    [
        ("clarinet", {}),
        ("clarinet", {"normalization": False}),
        ("piano", {}),
        ("violin", {}),
        ("bass", {}),
        ("guitar", {"scale": "E blues", "midi.pitch_bend": True, "midi.legato": True}),
        ("voice", {}),
    ],
)
def test_readings_agree(preset, overrides):
    plan = plan_for(preset, overrides)
    chip = play(hard_sound(plan), plan, level_mv=2600, readings=True, codes=True, tail_s=0.2)
    host = run_host(plan, chip.codes)

    assert (chip.codes.min(), chip.codes.max()) == (0, 1023)
    count = len(chip.readings)
    assert 400 < count <= len(host.readings) <= count + 2
    for field in FIELDS:
        np.testing.assert_array_equal(chip.readings[field], host.readings[field][:count], field)
    assert chip.pitches == [note.midi for note in host.notes] != []
