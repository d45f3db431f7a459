"""Melodic lines: runs, staccato, repeats, and players who are out of tune."""

from collections.abc import Sequence

import numpy as np

from pitchgen.notes import Note
from tools.signals import BRIGHT, HOLLOW, Wave, apart, melody, seconds, silence, tone
from tools.training.situations.case import ONE_OF_EACH_EXCITATION, Case, gives, keys_of, situation

LINE = np.array([62, 64, 66, 67, 69, 71, 69, 67, 66, 64, 62, 69, 74, 67])


def wandering(seed: int, count: int) -> list[int]:
    steps = np.random.default_rng(seed).choice([-3, -2, -2, -1, 1, 2, 2, 3], count)
    return [int(it) for it in 62 + np.abs((np.cumsum(steps) + 7) % 28 - 14)]


def out_of_tune(cents: float | Wave) -> Wave:
    return melody(LINE + cents / 100, 0.4, 0.1, BRIGHT)


@situation(["alto-sax", "clarinet", "violin"], [(0.075, 0.02), (0.1, 0.03), (0.13, 0.045)])
def a_long_slurred_run_is_not_taken_for_talk(preset: str, note_s: float, glide_s: float) -> Case:
    keys = wandering(1, 60)
    keys = [key for key, before in zip(keys, [0, *keys], strict=False) if key != before]
    knees = np.repeat(note_s * np.arange(len(keys)), 2) + np.tile([0, note_s - glide_s], len(keys))
    sound = tone(lambda t: np.interp(t, knees, np.repeat(keys, 2)), note_s * len(keys), BRIGHT)
    return Case(sound, gives(keys, least=0.95))


@situation(["clarinet", "alto-sax"], [0, 7], [0.03, 0.045, 0.06])
def a_staccato_note_is_not_sent_again_as_the_next_one_starts(
    preset: str, above: int, gap_s: float
) -> Case:
    """Each rest is shorter than the slow bands' memory."""
    rng, tonic = np.random.default_rng(1), above + (55 if preset == "clarinet" else 50)
    tune = [tonic + it for step in rng.choice([4, 5, 7, 9], 60) for it in (0, int(step))]
    notes = (tone(it, 0.2 + 0.01 * rng.random(), HOLLOW) for it in tune)
    return Case(apart(notes, gap_s), gives(tune), transposable=False)


@situation(["clarinet", "clarinet-full"], [58, 70], [(7, 0.06), (10, 0.1), (13, 0.05)])
def a_softly_tongued_repeat_is_a_new_note(
    preset: str, key: int, dip_db: float, dip_s: float
) -> Case:
    since = (seconds(3) + 0.25) % 0.5 - 0.25
    level_db = -dip_db * np.cos(np.pi * (since / dip_s).clip(-0.5, 0.5)) ** 2
    return Case(tone(key, 3, HOLLOW) * 10 ** (level_db / 20), gives([key] * 6))


@situation("flute", [67, 74, 81], [(2.5, 5), (4, 6), (5, 4.5)])
def a_flutes_vibrato_is_no_repeat(preset: str, key: int, swing_db: float, hz: float) -> Case:
    swing = np.sin(2 * np.pi * hz * seconds(2))
    sound = tone(lambda t: key + 0.15 * swing, 2, (1, 0.3, 0.1), fade_s=0.03)
    return Case(sound * 10 ** (swing_db * swing / 20), gives([key]))


@situation(ONE_OF_EACH_EXCITATION)
def a_note_played_again_after_a_short_rest_is_sent_again(preset: str) -> Case:
    notes = [57, 57, 57, 83, 83, 57]
    return Case(melody(notes, 0.5, 0.2), gives(notes), transposable=False)


@situation(ONE_OF_EACH_EXCITATION, [-2, -1, 1])
def a_wrong_note_is_put_right_once_the_pitch_is_plain(preset: str, off: int) -> Case:
    sound = tone(lambda t: 64 + off * np.interp(t, [0.15, 0.45], [1, 0]), 1.2, BRIGHT)
    return Case(sound, lambda notes: keys_of(notes)[-1:] != [64])


@situation(["alto-sax", "violin", "voice"], on_chip=True)
def wide_vibrato_is_one_note(preset: str) -> Case:
    def swung(note: int, way: int) -> Wave:
        return tone(lambda t: note + 0.6 * way * np.sin(2 * np.pi * 6 * t), 0.9, BRIGHT)

    notes = [57, 69, 69, 81]
    return Case(apart(map(swung, notes, [1, 1, -1, 1]), 0.25), gives(notes), transposable=False)


@situation(ONE_OF_EACH_EXCITATION, [-1, 1])
def after_a_few_notes_one_that_is_past_halfway_keeps_its_key(preset: str, way: int) -> Case:
    cents = way * np.where((np.arange(len(LINE)) > 7) & (LINE % 2 == 0), 56.0, 33)
    return Case(out_of_tune(cents), gives(LINE.tolist()))


@situation(ONE_OF_EACH_EXCITATION, [0, 5], [(-35, 25), (-45, 35), (45, -35), (30, -30)])
def a_player_within_35_cents_is_heard_whoever_played_before(
    preset: str, rest_s: float, before: float, after: float
) -> Case:
    def judge(notes: Sequence[Note]) -> float:
        return gives(LINE.tolist())([it for it in notes if it.start_s > len(LINE) * 0.5])

    return Case(np.concatenate([out_of_tune(before), silence(rest_s), out_of_tune(after)]), judge)


@situation("clarinet", on_chip=True)
def after_a_rest_a_flat_note_is_not_taken_for_the_sharp_one_before(preset: str) -> Case:
    return Case(melody([55.2, 55.7, 73.2, 73.7], 0.25, 0.1), gives([55, 56, 73, 74]))


@situation(["guitar", "violin"])
def a_chromatic_slur_across_the_range_gives_every_note(preset: str) -> Case:
    keys = range(40, 89) if preset == "guitar" else range(55, 104)
    sound = tone(lambda t: keys[0] + 0.15 + t // 0.2, 0.2 * len(keys) - 0.001)
    return Case(sound, gives(list(keys)), transposable=False)
