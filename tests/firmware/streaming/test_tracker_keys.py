"""`response` and each `tracker` key push the way that the spec's reference says."""

from itertools import pairwise

import numpy as np
import pytest
from firmware.streaming.sounds import hosted, hosted_notes
from rig import silence, tone

from tools.signals import BRIGHT, seconds
from tools.training.situations.case import ONE_OF_EACH_EXCITATION

NOTE = tone(69, 0.8, BRIGHT)


def step(interval):
    return tone(lambda t: 57 + interval * (t > 0.4), 1.2, BRIGHT)


def last_starts(sound, preset, key, values, count=1):
    played = [hosted_notes(sound, preset, {key: value}) for value in values]
    assert [len(notes) for notes in played] == [count] * len(values)
    return [notes[-1].start_s for notes in played]


@pytest.mark.parametrize("preset", ONE_OF_EACH_EXCITATION)
class TestEachExcitation:
    @pytest.mark.parametrize(("sound", "count"), [(NOTE, 1), (step(2), 2)])
    def test_a_higher_response_waits_longer(self, preset, sound, count):
        starts = last_starts(sound, preset, "response", [2, 5, 8, 10], count)
        assert all(a <= b for a, b in pairwise(starts)) and starts[0] < starts[-1]

    def test_first_ms_is_the_wait_after_silence(self, preset):
        quick, usual, slow = last_starts(NOTE, preset, "tracker.first_ms", [1, "auto", 120])
        assert quick <= usual < slow and slow >= 0.12

    def test_change_ms_is_the_wait_for_a_slur(self, preset):
        quick, usual, slow = last_starts(step(2), preset, "tracker.change_ms", [1, "auto", 120], 2)
        assert quick <= usual < slow and slow >= 0.52

    def test_leap_ms_delays_an_octave_and_no_smaller_step(self, preset):
        quick, slow = last_starts(step(12), preset, "tracker.leap_ms", [0, 120], 2)
        assert slow > quick + 0.03
        assert len(set(last_starts(step(2), preset, "tracker.leap_ms", [0, 120], 2))) == 1

    def test_clarity_holds_back_a_breathy_note(self, preset):
        breathy = NOTE + 0.16 * np.random.default_rng(0).standard_normal(len(NOTE))
        lax, strict = (hosted_notes(breathy, preset, {"tracker.clarity": it}) for it in (0, 0.97))
        assert lax and (not strict or strict[0].start_s > lax[0].start_s)

    def test_repeat_db_is_the_dip_that_parts_two_notes(self, preset):
        dipped = NOTE * np.interp(seconds(0.8), [0.37, 0.38, 0.42, 0.43], [1, 0.3, 0.3, 1])
        assert hosted(dipped, preset, {"tracker.repeat_db": 5}) == [69, 69]
        assert hosted(dipped, preset, {"tracker.repeat_db": 18}) == [69]

    def test_hold_cents_is_how_far_a_note_may_stray(self, preset):
        strays = tone(lambda t: 69 + 0.8 * (t > 0.5), 1.5, BRIGHT)
        assert hosted(strays, preset, {"tracker.hold_cents": 55}) == [69, 70]
        assert hosted(strays, preset, {"tracker.hold_cents": 95}) == [69]

    def test_quiet_caution_delays_a_note_softer_than_the_last(self, preset):
        sound = np.concatenate([NOTE, silence(0.5), 0.15 * tone(72, 0.8, BRIGHT)])
        bold, shy = last_starts(sound, preset, "tracker.quiet_caution", [0, 10], 2)
        assert shy > bold + 0.02
        assert len(set(last_starts(NOTE, preset, "tracker.quiet_caution", [0, 10]))) == 1
