"""The odds asked of a note after a rest follow the player's attacks."""

import numpy as np
import pytest
from firmware.sounds import BRIGHT, hosted_notes
from rig import plan_for, silence, tone

from pitchgen.scoring.hosted import HostTrial
from pitchgen.scoring.layout import lay_out
from pitchgen.scoring.soundfonts import soundfont_sets

LINE = [62, 69, 65, 72, 67, 60, 74, 64]
EVERY_S = 0.8


def played(preset, *flat_s):
    """A line for each of `flat_s`, in which every note is a semitone flat for that long."""

    def note(key, flat):
        sound = tone(
            lambda t: key - bool(flat) * np.interp(t - flat, [0, 0.02], [1, 0]), 0.4, BRIGHT
        )
        return np.append(sound, silence(EVERY_S - 0.4))

    sent = hosted_notes(np.concatenate([note(key, it) for it in flat_s for key in LINE]), preset)
    lines = [it.start_s // (EVERY_S * len(LINE)) for it in sent]
    return [
        [it for it, line in zip(sent, lines, strict=True) if line == at]
        for at in range(len(flat_s))
    ]


def median_ms(notes):
    return 1000 * np.median([it.start_s % EVERY_S for it in notes])


@pytest.mark.parametrize("preset", ["clarinet", "violin"])
def test_a_player_who_scoops_is_soon_waited_for(preset):
    _, scooped = played(preset, 0.02, 0.02)
    assert [it.midi for it in scooped] == LINE


@pytest.mark.parametrize("preset", ["clarinet", "violin"])
def test_clean_attacks_win_the_speed_back(preset):
    _, wary, _, trusting = played(preset, 0.02, 0, 0, 0)
    assert [it.midi for it in trusting] == LINE
    assert median_ms(trusting) <= 15 < median_ms(wary)


@pytest.mark.parametrize("preset", ["horn", "tuba"])
def test_a_quick_run_is_not_lost_with_its_first_note(preset):
    plan = plan_for(preset, {"response": 8})
    for font in soundfont_sets(plan.spec, kinds=["phrase"]):
        phrases = HostTrial(plan, lay_out(font.clips())).score().results
        assert all(len(it.matched) > len(it.missed) for it in phrases if "sixteenths" in it.name)
