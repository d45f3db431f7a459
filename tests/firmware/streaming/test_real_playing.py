"""What players do in real music, beyond one even note after another. On the host twin."""

import numpy as np
import pytest
from firmware.streaming.sounds import BRIGHT, VOWEL, hosted, pluck, seconds
from rapidfuzz.distance import Indel
from rig import RATE, silence, tone


def slurred(keys, note_s, glide_s):
    knees = np.repeat(note_s * np.arange(len(keys)), 2) + np.tile([0, note_s - glide_s], len(keys))
    return tone(lambda t: np.interp(t, knees, np.repeat(keys, 2)), note_s * len(keys), BRIGHT)


def wandering(seed, count):
    steps = np.random.default_rng(seed).choice([-3, -2, -2, -1, 1, 2, 2, 3], count)
    return (62 + np.abs((np.cumsum(steps) + 7) % 28 - 14)).tolist()


@pytest.mark.parametrize(("note_s", "glide_s"), [(0.075, 0.02), (0.1, 0.03), (0.13, 0.045)])
@pytest.mark.parametrize("preset", ["alto-sax", "clarinet", "violin"])
def test_a_long_slurred_run_is_not_taken_for_talk(preset, note_s, glide_s):
    keys = wandering(1, 60)
    keys = [key for key, before in zip(keys, [0, *keys], strict=False) if key != before]
    sent = hosted(slurred(keys, note_s, glide_s), preset)
    assert Indel.normalized_similarity(keys, sent) >= 0.95


@pytest.mark.parametrize("soft_db", [-12, -20])
@pytest.mark.parametrize(("preset", "low"), [("guitar", 41), ("piano", 38)])
def test_soft_high_notes_between_loud_low_ones(preset, low, soft_db):
    keys = [low, 74, low + 5, 80, low + 9, 85]
    gains = [1, 10 ** (soft_db / 20)] * 3
    sound = np.concatenate([gain * pluck(key, 0.4) for key, gain in zip(keys, gains, strict=True)])
    assert hosted(sound, preset) == keys


def test_a_quick_line_up_to_a_guitars_last_fret():
    keys = [73, 77, 82, 85, 82, 77, 73, 88]
    assert hosted(np.concatenate([pluck(key, 0.13) for key in keys]), "guitar") == keys


@pytest.mark.parametrize(("every_s", "dip_db"), [(0.3, -14), (0.45, -11)])
@pytest.mark.parametrize("key", [52, 64])
def test_syllables_on_one_pitch_are_a_note_each(key, every_s, dip_db):
    phase = seconds(6 * every_s) % every_s - every_s
    level_db = dip_db * np.interp(phase, [-0.11, -0.08, -0.03, 0], [0, 1, 1, 0])
    assert hosted(tone(key, 6 * every_s, VOWEL) * 10 ** (level_db / 20), "voice") == [key] * 6


@pytest.mark.parametrize("cents", [-30, 30])
def test_a_guitar_in_tune_with_itself_whose_strings_start_sharp(cents):
    keys = [40, 45, 50, 55, 59, 64]
    strings = (
        pluck(lambda t, key=key: key + cents / 100 + 0.3 * np.exp(-t / 0.06), 0.8) for key in keys
    )
    assert hosted(np.concatenate([np.append(it, silence(0.1)) for it in strings]), "guitar") == keys


@pytest.mark.parametrize("preset", ["clarinet", "violin"])
def test_the_third_minute_is_heard_like_the_first(preset):
    keys = wandering(2, 16)
    phrase = np.concatenate([*(tone(key, 0.22, BRIGHT) for key in keys), silence(0.5)])
    times = round(150 * RATE / len(phrase))
    sent = hosted(np.tile(phrase, times), preset)
    assert sent[-len(keys) :] == sent[: len(keys)] == keys
