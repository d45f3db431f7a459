"""What else a microphone hears: rumble, talk, a metronome and the room itself."""

from collections.abc import Sequence

import numpy as np
from scipy.signal import butter, oaconvolve, sosfilt

from pitchgen.audio.resampling import RATE
from pitchgen.notes import Note
from pitchgen.training.speech import speeches
from tools.signals import (
    HOLLOW,
    VOWEL,
    Wave,
    apart,
    db,
    mixed,
    noise,
    normalised,
    pluck,
    seconds,
    silence,
    tone,
)
from tools.training.situations.case import Case, gives, keys_of, situation


def _talk(length: int, seed: int) -> Wave:
    """With other seeds than any that a model was trained on."""
    return normalised(np.resize(speeches(1, 1000 + seed)[0], length).astype(float))


def _in_a_room(sound: Wave, echo_db: float, reverb_s: float, seed: int) -> Wave:
    t = seconds(reverb_s)
    echo = noise(len(t), seed) * db(-60 * t / reverb_s) * (t > 0.005)
    return np.asarray(oaconvolve(sound, (t == 0) + db(echo_db) * echo / np.linalg.norm(echo)))


@situation(["guitar", "violin"], [(10, 0), (15, -6), (25, -12)])
def rumble_is_not_heard(preset: str, hz: float, rumble_db: float) -> Case:
    notes = [55, 59, 64, 71, 79]
    sound = np.concatenate([silence(1), apart(pluck(it, 1.5) for it in notes)])
    rumble = sosfilt(butter(4, hz, fs=RATE, output="sos"), noise(len(sound)))
    return Case(sound + db(rumble_db) * normalised(rumble), gives(notes))


@situation("guitar", [(-24, 1), (-28, 2), (-22, 3)])
def a_distant_talker_is_no_note_even_through_gain_control(
    preset: str, talk_db: float, seed: int
) -> Case:
    notes = [45, 50, 55, 64]
    sound = apart((pluck(it, 1.2) for it in notes), 1.5)
    return Case(sound + db(talk_db) * _talk(len(sound), seed), gives(notes), "max9814")


@situation(["clarinet", "violin", "guitar", "piano"])
def talk_after_playing_is_seldom_a_note(preset: str) -> Case:
    tune = [62, 64, 66, 67, 69, 67, 66, 64]

    def judge(notes: Sequence[Note]) -> float:
        return max(keys_of(notes)[: len(tune)] != tune, min((len(notes) - len(tune) - 4) / 10, 1))

    return Case(apart([*(pluck(it, 0.5) for it in tune), 0.5 * _talk(15 * RATE, 4)], 0.5), judge)


@situation("clarinet", [(1000, -18), (880, -15), (1500, -22)])
def a_metronome_under_long_notes_does_not_break_them(
    preset: str, hz: float, beep_db: float
) -> Case:
    notes, t = [60, 64, 67, 55], seconds(1.9)
    beeps = db(beep_db) * np.sin(2 * np.pi * hz * t) * (abs(t % 0.5 - 0.25) < 0.025)
    return Case(apart(tone(it, 1.9, HOLLOW) + beeps for it in notes), gives(notes))


@situation(["clarinet", "alto-sax", "trombone"], [3, 12])
def notes_that_overlap_in_a_live_room_come_in_time(preset: str, rooms: int) -> Case:
    """The echo is 6 dB over the direct sound. An F1 of 0.9 is asked."""
    key = {"clarinet": 60, "alto-sax": 55, "trombone": 46}[preset]
    line = [key + it for it in (0, 2, 4, 5, 7, 4, 0, 5, 2, 7, 9, 4, 5, 0, 3, 7)]
    dry = mixed((0.3 * at, tone(it, 0.36, VOWEL, fade_s=0.02)) for at, it in enumerate(line))
    takes = (normalised(_in_a_room(dry, 6, 0.8, seed)) for seed in range(rooms))

    def judge(notes: Sequence[Note]) -> float:
        places = ((it.midi, *divmod(it.start_s % 7, 0.3)) for it in notes)
        timely = sum(line[int(at) :][:1] == [midi] and late < 0.125 for midi, at, late in places)
        return max(0.9 - 2 * timely / (len(notes) + rooms * len(line)), 0)

    return Case(mixed((7 * at, it) for at, it in enumerate(takes)), judge)


@situation("guitar", [1, 2, 3])
def open_strings_in_a_small_room_keep_their_octaves(preset: str, seed: int) -> Case:
    notes = [40, 45, 50, 55, 59, 64]
    dry = apart((pluck(it, 0.9, seed=it) for it in notes), 0.1)
    return Case(_in_a_room(dry, 3, 0.3, seed), gives(notes))
