"""Ways of playing, and rooms, that users of such tools report. Each at several pitches and depths.

These run on the host twin, which hears the same notes as the AVR image.
"""

import json

import numpy as np
import pytest
from firmware.streaming.sounds import (
    BRIGHT,
    VOWEL,
    hosted,
    hosted_notes,
    hosted_run,
    mixed,
    pluck,
    seconds,
    talk,
)
from rig import RATE, silence, tone
from scipy.signal import butter, oaconvolve, sosfilt

from pitchgen.audio.analysis.onset import onset_of
from pitchgen.notes import to_hz
from pitchgen.training.sources import sounds_of


def db(gain):
    return 10 ** (gain / 20)


def noise(length, seed=0):
    return np.random.default_rng(seed).standard_normal(length)


def apart(clips, rest_s=0.3):
    return np.concatenate([part for clip in clips for part in (clip, silence(rest_s))])


@pytest.mark.parametrize(("every_s", "muted_db"), [(0.1, -20), (0.125, -12), (0.2, -8)])
@pytest.mark.parametrize("note", [45, 57, 64, 76])
def test_a_string_picked_again_and_again_is_a_note_each_time(note, every_s, muted_db):
    """The pick mutes the string before it lets it go."""
    muted = np.interp(seconds(every_s), [every_s - 0.03, every_s - 0.015], [1, db(muted_db)])
    picks = [muted * pluck(note, every_s, seed=pick) for pick in range(8)]
    assert hosted(np.concatenate(picks), "guitar") == [note] * 8


@pytest.mark.parametrize("every_s", [0.16, 0.2])
@pytest.mark.parametrize("note", [58, 64])
def test_so_is_a_real_one_that_the_pick_stops_for_only_10_ms(corpus, note, every_s):
    (sound,) = sounds_of([corpus / "learman_martin" / "guitar" / f"{note:03}_steel.flac"])
    pick = sound[round((onset_of(sound, RATE) - 0.003) * RATE) :][: round(every_s * RATE)]
    fade = np.minimum(1, (every_s - seconds(every_s)) / 0.01)
    assert hosted(np.tile(pick * fade, 8), "guitar") == [note] * 8


@pytest.mark.parametrize("noise_db", [-46, -40, -35])
def test_a_pluck_that_sinks_into_noise_is_one_note(noise_db):
    notes = [40, 47, 55, 64, 71]
    sound = np.concatenate([silence(1), apart([pluck(it, 3.5, ring_s=0.6) for it in notes])])
    assert hosted(sound + db(noise_db) * noise(len(sound)), "guitar") == notes


@pytest.mark.parametrize(("hz", "rumble_db"), [(10, 0), (15, -6), (25, -12)])
@pytest.mark.parametrize("preset", ["guitar", "violin"])
def test_rumble_is_not_heard(preset, hz, rumble_db):
    notes = [55, 59, 64, 71, 79]
    sound = np.concatenate([silence(1), apart([pluck(it, 1.5) for it in notes])])
    rumble = sosfilt(butter(4, hz, fs=RATE, output="sos"), noise(len(sound)))
    assert hosted(sound + db(rumble_db) * rumble / np.abs(rumble).max(), preset) == notes


@pytest.mark.parametrize(("talk_db", "seed"), [(-24, 1), (-28, 2), (-22, 3)])
def test_a_distant_talker_is_no_note_even_through_gain_control(talk_db, seed):
    notes = [45, 50, 55, 64]
    sound = apart([pluck(it, 1.2) for it in notes], 1.5)
    sound += db(talk_db) * talk(len(sound), seed)
    assert hosted(sound, "guitar", mic="max9814") == notes


@pytest.mark.parametrize(("hz", "beep_db"), [(1000, -18), (880, -15), (1500, -22)])
def test_a_metronome_under_long_notes_does_not_break_them(hz, beep_db):
    notes, t = [60, 64, 67, 55], seconds(1.9)
    beeps = db(beep_db) * np.sin(2 * np.pi * hz * t) * (abs(t % 0.5 - 0.25) < 0.025)
    clips = [tone(it, 1.9, (1, 0.05, 0.6, 0.05, 0.3)) + beeps for it in notes]
    assert hosted(apart(clips), "clarinet") == notes


@pytest.mark.parametrize(
    ("depth", "scoop_s"), [(1, 0.15), (1.5, 0.12), (0.8, 0.1), (1.2, 0.08), (2, 0.15)]
)
def test_a_scoop_is_the_note_that_it_reaches(depth, scoop_s):
    notes = [50, 57, 60, 62, 64, 69]
    clips = [
        tone(lambda t, n=note: n - depth * (1 - t / scoop_s).clip(0), 0.7, VOWEL, fade_s=0.02)
        for note in notes
    ]
    assert hosted(apart(clips), "voice") == notes


def vibrato(note, depth, hz):
    return tone(lambda t: note + depth * np.sin(2 * np.pi * hz * t), 2, VOWEL, fade_s=0.02)


@pytest.mark.parametrize(
    ("off", "depth", "hz"),
    [(-0.25, 0.8, 5.5), (-0.1, 0.5, 6.5), (0, 0.6, 5), (0.2, 0.7, 6), (0, 0.9, 5)],
)
def test_a_singers_vibrato_is_one_note(off, depth, hz):
    notes = [50, 57, 69]
    assert hosted(apart([vibrato(it + off, depth, hz) for it in notes]), "voice") == notes


@pytest.mark.parametrize(("off", "depth", "hz"), [(0.2, 0.7, 6), (0, 0.9, 5)])
@pytest.mark.parametrize("note", [50, 69])
def test_a_first_crest_that_rests_on_the_next_key_costs_one_note_at_most(note, off, depth, hz):
    assert hosted(vibrato(note + off, depth, hz), "voice") in ([note], [note + 1, note])


@pytest.mark.parametrize(
    ("interval", "slide_s"), [(7, 0.2), (4, 0.15), (-5, 0.25), (12, 0.3), (-4, 0.27), (4, 0.27)]
)
@pytest.mark.parametrize("note", [51, 55, 62])
def test_a_portamento_sends_its_ends_alone(note, interval, slide_s):
    knees = np.cumsum([0.5, slide_s, 0.5, slide_s])
    sound = tone(
        lambda t: note + interval * np.interp(t, knees, [0, 1, 1, 0]), knees[-1] + 0.5, VOWEL
    )
    assert hosted(sound, "voice") == [note, note + interval, note]


@pytest.mark.parametrize("preset", ["clarinet", "violin", "guitar", "piano", "voice"])
@pytest.mark.parametrize("off", [-2, -1, 1])
def test_a_wrong_note_is_put_right_once_the_pitch_is_plain(preset, off):
    sound = tone(lambda t: 64 + off * np.interp(t, [0.15, 0.45], [1, 0]), 1.2, BRIGHT)
    assert hosted(sound, preset)[-1] == 64


@pytest.mark.parametrize("preset", ["clarinet", "violin", "voice"])
@pytest.mark.parametrize("interval", [12, 19])
def test_a_leap_to_a_harmonic_that_the_network_doubts_is_still_put_right(
    tmp_path, preset, interval
):
    """This model has no weights, and says no to everything."""
    model = {"format": "pitchgen-model", "version": 1, "features": []}
    path = tmp_path / "never.json"
    path.write_text(json.dumps({**model, "layers": [{"biases": [-40], "weights": []}]}))
    sound = tone(lambda t: 57 + interval * (t > 0.7), 1.2, BRIGHT)
    assert hosted(sound, preset, {"tracker.model": str(path)}) == [57, 57 + interval]


INTERVALS = [-12, -7, -5, -4, -3, -2, 2, 3, 4, 5, 7, 9, 12]


@pytest.mark.parametrize("interval", INTERVALS)
def test_a_key_held_into_the_next_gives_both(interval):
    notes = [60, 60 + interval, 60]
    keys = [(0.3 * at, pluck(note, 0.36, seed=at)) for at, note in enumerate(notes)]
    assert hosted(mixed(keys), "piano") == notes


@pytest.mark.parametrize("interval", INTERVALS)
def test_a_string_that_rings_under_the_next_gives_way_to_it(interval):
    strings = [(0, pluck(57, 1.2)), (0.4, pluck(57 + interval, 0.8, seed=1))]
    assert hosted(mixed(strings), "guitar") == [57, 57 + interval]


@pytest.mark.parametrize("after_s", [0.3, 0.4, 0.47])
@pytest.mark.parametrize("note", [45, 55, 57, 64])
def test_a_string_that_outlasts_its_octave_is_not_sent_again(note, after_s):
    strings = [(0, pluck(note, 1.2)), (after_s, pluck(note + 12, 0.8, seed=1))]
    assert hosted(mixed(strings), "guitar") == [note, note + 12]


@pytest.mark.parametrize("notes", [(45, 52, 57, 60, 64), (43, 50, 55, 59, 62), (64, 59, 55, 50)])
def test_an_arpeggio_with_no_string_damped(notes):
    strings = [(0.35 * at, pluck(note, 2.4 - 0.35 * at, seed=at)) for at, note in enumerate(notes)]
    assert hosted(mixed(strings), "guitar") == list(notes)


@pytest.mark.parametrize("notes", [(48, 52, 55, 60), (55, 60, 65, 77), (59, 62, 74, 78)])
def test_a_legato_arpeggio_with_fourths_and_octaves(notes):
    line = [*notes, *notes[-2::-1]]
    keys = [(0.3 * at, pluck(note, 0.36, seed=at)) for at, note in enumerate(line)]
    assert hosted(mixed(keys), "piano") == line


@pytest.mark.parametrize(
    ("preset", "lowest"), [("clarinet", 52), ("flute", 60), ("violin", 55), ("cello", 38)]
)
def test_a_note_alone_does_not_set_off_the_cancellation_filter(preset, lowest):
    """Its pitch would jump about on the tuner."""
    for note in lowest + 0.83 * np.arange(14):
        sound = tone(lambda t, n=note: n + 0.2 * np.sin(30 * t), 0.8, BRIGHT)
        pitches = hosted_run(sound, preset).readings["pitch_q8"][330:530] / 256  # 0.1 to 0.77 s
        assert pitches == pytest.approx(note, abs=0.45)


def in_a_live_room(sound, seed):
    """Its echo is 6 dB over the direct sound, and falls by 60 dB in 0.8 s."""
    t = seconds(0.8)
    echo = noise(len(t), seed) * db(-60 * t / 0.8) * (t > 0.005)
    return oaconvolve(sound, (t == 0) + db(6) * echo / np.linalg.norm(echo))


@pytest.mark.parametrize(("preset", "key"), [("clarinet", 60), ("alto-sax", 55), ("trombone", 46)])
@pytest.mark.parametrize("rooms", [3, 12])
def test_notes_that_overlap_in_a_live_room_come_in_time(preset, key, rooms):
    line = [key + it for it in (0, 2, 4, 5, 7, 4, 0, 5, 2, 7, 9, 4, 5, 0, 3, 7)]
    dry = mixed([(0.3 * at, tone(it, 0.36, VOWEL, fade_s=0.02)) for at, it in enumerate(line)])
    sent = [it for seed in range(rooms) for it in hosted_notes(in_a_live_room(dry, seed), preset)]
    timely = [
        it
        for it in sent
        for at, note in enumerate(line)
        if it.midi == note and 0 < it.start_s - 0.3 * at < 0.125
    ]
    assert 2 * len(timely) / (len(sent) + rooms * len(line)) >= 0.9  # F1


@pytest.mark.parametrize("step", [1, 2])
def test_a_buzzing_string_keeps_its_octave(step):
    """As through distortion, with every harmonic up to 6 kHz or the odd ones."""
    notes = list(range(60, 84))
    spectra = (
        [((n - 1) % step == 0) / n**0.6 for n in range(1, int(6000 / to_hz(it)))] for it in notes
    )
    clips = [
        tone(it, 0.5, heights) * np.exp(-2 * seconds(0.5))
        for it, heights in zip(notes, spectra, strict=True)
    ]
    assert hosted(apart(clips), "guitar") == notes


MELODY = [62, 64, 66, 67, 69, 67, 66, 64]


@pytest.mark.parametrize("preset", ["clarinet", "violin", "guitar", "piano"])
def test_talk_after_playing_is_seldom_a_note(preset):
    sound = apart([*(pluck(it, 0.5) for it in MELODY), 0.5 * talk(15 * RATE, 4)], 0.5)
    sent = hosted(sound, preset)
    assert sent[: len(MELODY)] == MELODY and len(sent) <= len(MELODY) + 4


@pytest.mark.parametrize("preset", ["clarinet", "violin", "guitar", "piano", "voice"])
def test_a_note_played_again_after_a_short_rest_is_sent_again(preset):
    notes = [57, 57, 57, 83, 83, 57]
    assert hosted(apart([tone(it, 0.5) for it in notes], 0.2), preset) == notes
