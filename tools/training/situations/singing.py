"""Singing: scoops, vibrato, slides and syllables."""

import numpy as np

from tools.signals import VOWEL, Wave, apart, db, noise, seconds, tone
from tools.training.situations.case import Case, gives, situation


def _vibrato(note: float, depth: float, hz: float) -> Wave:
    return tone(lambda t: note + depth * np.sin(2 * np.pi * hz * t), 2, VOWEL, fade_s=0.02)


@situation("voice", [(1, 0.15), (1.5, 0.12), (0.8, 0.1), (1.2, 0.08), (2, 0.15)])
def a_scoop_is_the_note_that_it_reaches(preset: str, depth: float, scoop_s: float) -> Case:
    def scooped(note: int) -> Wave:
        return tone(lambda t: note - depth * (1 - t / scoop_s).clip(0), 0.7, VOWEL, fade_s=0.02)

    notes = [50, 57, 60, 62, 64, 69]
    return Case(apart(map(scooped, notes)), gives(notes))


@situation("voice", [(-0.25, 0.8, 5.5), (-0.1, 0.5, 6.5), (0, 0.6, 5), (0.2, 0.7, 6), (0, 0.9, 5)])
def a_singers_vibrato_is_one_note(preset: str, off: float, depth: float, hz: float) -> Case:
    notes = [50, 57, 69]
    return Case(apart(_vibrato(it + off, depth, hz) for it in notes), gives(notes))


@situation("voice", [50, 69], [(0.2, 0.7, 6), (0, 0.9, 5)])
def a_first_crest_that_rests_on_the_next_key_costs_one_note_at_most(
    preset: str, note: int, off: float, depth: float, hz: float
) -> Case:
    return Case(_vibrato(note + off, depth, hz), gives([note], [note + 1, note]))


@situation(
    "voice", [51, 55, 62], [(7, 0.2), (4, 0.15), (-5, 0.25), (12, 0.3), (-4, 0.27), (4, 0.27)]
)
def a_portamento_sends_its_ends_alone(
    preset: str, note: int, interval: int, slide_s: float
) -> Case:
    knees = np.cumsum([0.5, slide_s, 0.5, slide_s])
    sound = tone(
        lambda t: note + interval * np.interp(t, knees, [0, 1, 1, 0]), knees[-1] + 0.5, VOWEL
    )
    return Case(sound, gives([note, note + interval, note]))


@situation("voice", [52, 64], [(0.3, -14), (0.45, -11)])
def syllables_on_one_pitch_are_a_note_each(
    preset: str, key: int, every_s: float, dip_db: float
) -> Case:
    phase = seconds(6 * every_s) % every_s - every_s
    level_db = dip_db * np.interp(phase, [-0.11, -0.08, -0.03, 0], [0, 1, 1, 0])
    return Case(tone(key, 6 * every_s, VOWEL) * db(level_db), gives([key] * 6))


@situation("voice", [(0.08, -14), (0.14, -8)])
def a_hiss_before_each_vowel_is_no_note(preset: str, hiss_s: float, hiss_db: float) -> Case:
    notes = [55, 57, 59, 60, 60, 57]
    hiss = np.diff(noise(len(seconds(hiss_s)) + 1)) * np.hanning(len(seconds(hiss_s))) / 3
    vowels = (tone(it, 0.4, VOWEL, fade_s=0.025) for it in notes)
    return Case(np.concatenate([np.append(db(hiss_db) * hiss, it) for it in vowels]), gives(notes))
