"""Plucked and struck strings: repeats, and notes that ring into the next."""

import numpy as np
from scipy.signal import butter, sosfilt

from pitchgen.audio.resampling import RATE
from pitchgen.notes import to_hz
from tools.signals import Wave, apart, db, mixed, noise, pluck, seconds, silence, tone
from tools.training.situations.case import Case, gives, situation

_INTERVALS = [-12, -7, -5, -4, -3, -2, 2, 3, 4, 5, 7, 9, 12]
_OPEN_STRINGS = [40, 45, 50, 55, 59, 64]


def _picked(note: int, every_s: float, muted_db: float, count: int) -> Wave:
    """The pick mutes the string before it lets it go."""
    knees = [every_s - 0.03, every_s - 0.015]
    muted = np.interp(seconds(every_s), knees, [1, float(db(muted_db))])
    return np.concatenate([muted * pluck(note, every_s, seed=pick) for pick in range(count)])


@situation("guitar", [45, 57, 64, 76], [(0.1, -20), (0.125, -12), (0.2, -8)])
def a_string_picked_again_and_again_is_a_note_each_time(
    preset: str, note: int, every_s: float, muted_db: float
) -> Case:
    return Case(_picked(note, every_s, muted_db, 8), gives([note] * 8))


@situation("bass", [26, 28, 33], [(0.25, -14), (0.2, -20)])
def picked_eighths_on_a_low_string_are_a_note_each(
    preset: str, note: int, every_s: float, muted_db: float
) -> Case:
    return Case(_picked(note, every_s, muted_db, 8), gives([note] * 8))


@situation("guitar", [-46, -40, -35])
def a_pluck_that_sinks_into_noise_is_one_note(preset: str, noise_db: float) -> Case:
    notes = [40, 47, 55, 64, 71]
    sound = np.concatenate([silence(1), apart(pluck(it, 3.5, ring_s=0.6) for it in notes)])
    return Case(sound + db(noise_db) * noise(len(sound)), gives(notes), transposable=False)


@situation("piano", _INTERVALS)
def a_key_held_into_the_next_gives_both(preset: str, interval: int) -> Case:
    notes = [60, 60 + interval, 60]
    keys = [(0.3 * at, pluck(note, 0.36, seed=at)) for at, note in enumerate(notes)]
    return Case(mixed(keys), gives(notes))


@situation("guitar", _INTERVALS)
def a_string_that_rings_under_the_next_gives_way_to_it(preset: str, interval: int) -> Case:
    strings = [(0, pluck(57, 1.2)), (0.4, pluck(57 + interval, 0.8, seed=1))]
    return Case(mixed(strings), gives([57, 57 + interval]))


@situation("guitar", [45, 55, 57, 64], [0.3, 0.4, 0.47])
def a_string_that_outlasts_its_octave_is_not_sent_again(
    preset: str, note: int, after_s: float
) -> Case:
    strings = [(0, pluck(note, 1.2)), (after_s, pluck(note + 12, 0.8, seed=1))]
    return Case(mixed(strings), gives([note, note + 12]))


@situation("guitar", [(45, 52, 57, 60, 64), (43, 50, 55, 59, 62), (64, 59, 55, 50)])
def an_arpeggio_with_no_string_damped_gives_every_note(preset: str, *notes: int) -> Case:
    strings = [(0.35 * at, pluck(note, 2.4 - 0.35 * at, seed=at)) for at, note in enumerate(notes)]
    return Case(mixed(strings), gives(notes))


@situation("piano", [(48, 52, 55, 60), (55, 60, 65, 77), (59, 62, 74, 78)])
def a_legato_arpeggio_with_fourths_and_octaves_gives_every_note(preset: str, *notes: int) -> Case:
    line = [*notes, *notes[-2::-1]]
    keys = [(0.3 * at, pluck(note, 0.36, seed=at)) for at, note in enumerate(line)]
    return Case(mixed(keys), gives(line))


@situation("guitar", [1, 2])
def a_buzzing_string_keeps_its_octave(preset: str, step: int) -> Case:
    """As through distortion, with every harmonic up to 6 kHz or the odd ones."""

    def buzz(note: int) -> Wave:
        heights = [((n - 1) % step == 0) / n**0.6 for n in range(1, int(6000 / to_hz(note)))]
        return tone(note, 0.5, heights) * np.exp(-2 * seconds(0.5))

    notes = range(60, 84)
    return Case(apart(map(buzz, notes)), gives(notes), transposable=False)


@situation(["guitar", "piano"], [-12, -20])
def soft_high_notes_between_loud_low_ones_are_heard(preset: str, soft_db: float) -> Case:
    low = 41 if preset == "guitar" else 38
    keys, gains = [low, 74, low + 5, 80, low + 9, 85], [1, float(db(soft_db))] * 3
    sound = np.concatenate([gain * pluck(key, 0.4) for key, gain in zip(keys, gains, strict=True)])
    return Case(sound, gives(keys))


@situation("guitar")
def a_quick_line_up_to_the_last_fret_gives_every_note(preset: str) -> Case:
    keys = [73, 77, 82, 85, 82, 77, 73, 88]
    sound = np.concatenate([pluck(key, 0.13) for key in keys])
    return Case(sound, gives(keys), transposable=False)


@situation("guitar", [(-30, 30), (30, 30), (35, 45), (0, 65)])
def strings_that_start_sharp_keep_their_keys(preset: str, cents: float, sharp: float) -> Case:
    def string(key: int) -> Wave:
        return pluck(lambda t: key + (cents + sharp * np.exp(-t / 0.06)) / 100, 0.8)

    return Case(apart(map(string, _OPEN_STRINGS), 0.1), gives(_OPEN_STRINGS))


@situation(["guitar", "piano"], on_chip=True)
def a_weak_or_absent_fundamental_keeps_its_octave(preset: str) -> Case:
    spectra = [(0, 0.3, 1, 0.9, 0.3), (0.1, 0.2, 1, 1, 0.2), (0, 0, 1, 1)]
    clips = (tone(40, 0.6, heights) * np.exp(-2 * seconds(0.6)) for heights in spectra)
    return Case(apart(clips, 0.25), gives([40] * 3))


@situation("guitar", [40, 43], [150, 250], [None, "max9814"])
def a_thin_low_string_plucked_as_it_rings_keeps_its_octave(
    preset: str, note: int, corner_hz: float, mic: None
) -> Case:
    """Through a microphone with little bass."""
    thinned = sosfilt(
        butter(2, corner_hz, "high", fs=RATE, output="sos"), _picked(note, 0.6, -6, 5)
    )
    return Case(thinned, gives([note] * 5), mic)
