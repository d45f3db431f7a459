"""With pitch bend on, a glide is one note and a step is two."""

import subprocess

import numpy as np
import pytest
from mido import Message, MidiFile, MidiTrack
from rig import play, tone

from pitchgen.audio.analysis.pitch import HOP_S, pitch_curve
from pitchgen.audio.analysis.take import Take
from pitchgen.audio.reader import read_audio
from pitchgen.evaluation.datasets.soundfonts import DEBIAN_FONTS
from tools.signals import BRIGHT, mixed, pluck

BENDING = {"midi.pitch_bend": True}
SAWTOOTH = 82  # General MIDI's, whose pitch is steady


def bent(note, interval, glide_s):
    knees = np.cumsum([0.3, glide_s, 0.3, glide_s])
    return (lambda t: note + interval * np.interp(t, knees, [0, 1, 1, 0])), knees[-1] + 0.3


def sounding(run, bend_range=2):
    """When a synthesizer's pitch changes, and to what."""
    key, bend, steps = None, 0, []
    for it in run.messages:
        if it.is_note_on:
            key = it.data[1]
        elif it.data[0] & 0xF0 == 0xE0:
            bend = ((it.data[1] | it.data[2] << 7) - 8192) / 8192 * bend_range
        if key:
            steps.append((it.time_s, key + bend))
    times, pitches = np.array(steps).T
    lasting = np.diff(times, append=np.inf) > 0.0025  # a bend and its note-on come together
    return times[lasting], pitches[lasting]


def stray_cents(times, pitches, pitch, lags_s):
    """How far the pitches fall outside what was played over those lags."""
    played = np.array([pitch(times - lag) for lag in np.linspace(*lags_s, 11)])
    return 100 * np.maximum(pitches - played.max(axis=0), played.min(axis=0) - pitches).max()


@pytest.mark.parametrize(
    ("preset", "note", "interval", "glide_s"),
    [
        ("guitar", 69, 2, 0.25),
        ("guitar", 59, 2, 0.1),
        ("guitar", 52, 1, 0.15),
        ("violin", 74, -2, 0.12),
        ("voice", 57, 2, 0.3),
        ("clarinet", 67, -1, 0.4),
        ("alto-sax", 62, 2, 1.0),
    ],
)
def test_a_glide_is_one_note_followed_within_10_cents_and_25_ms(preset, note, interval, glide_s):
    pitch, length_s = bent(note, interval, glide_s)
    run = play(tone(pitch, length_s, BRIGHT), preset, BENDING)
    assert run.pitches == [note]
    times, pitches = sounding(run)
    instants = np.arange(0.15, length_s - 0.02, 0.001)
    held = pitches[np.searchsorted(times, instants) - 1]
    assert stray_cents(instants, held, pitch, (0, 0.025)) <= 10


@pytest.mark.parametrize("preset", ["guitar", "clarinet", "violin", "voice"])
@pytest.mark.parametrize(("note", "step"), [(55, 1), (57, 2), (69, 1), (76, -2)])
def test_a_step_is_a_new_note(preset, note, step):
    sound = tone(lambda t: note + step * ((t > 0.4) & (t < 0.8)), 1.2, BRIGHT)
    assert play(sound, preset, BENDING).pitches == [note, note + step, note]


def test_a_new_attack_on_a_bent_string_is_a_new_note():
    up = pluck(lambda t: 69 + np.interp(t, [0.2, 0.4], [0, 2]), 0.7)
    assert play(mixed([(0, up), (0.7, pluck(71, 0.4))]), "guitar", BENDING).pitches == [69, 71]


@pytest.mark.parametrize(("preset", "interval"), [("guitar", 5), ("voice", -7), ("violin", 7)])
def test_a_glide_past_the_range_goes_on_from_a_new_note_with_no_jump(preset, interval):
    pitch, length_s = bent(67, interval, 0.6)
    run = play(tone(pitch, length_s, BRIGHT), preset, BENDING)
    assert 3 <= len(run.pitches) <= 7
    times, pitches = sounding(run)
    during = (times > 0.15) & (times < length_s)
    assert np.abs(np.diff(pitches[during])).max() < 0.3  # the overshoot allowed, and a step
    assert stray_cents(times[during], pitches[during], pitch, (0, 0.025)) <= 10


@pytest.mark.parametrize(("interval", "notes", "cents"), [(2, 1, 10), (5, 4, 20)])
def test_a_synthesizer_plays_the_pitch_that_was_played(tmp_path, interval, notes, cents):
    """Past the range, the synthesizer's last note dies away under its next."""
    pitch, length_s = bent(69, interval, 0.4)
    settings = {**BENDING, "midi.program": SAWTOOTH}
    run = play(tone(pitch, length_s, BRIGHT), "guitar", settings)
    assert 1 <= len(run.notes) <= notes

    ticks = np.diff([round(960 * max(it.time_s, 0)) for it in run.messages], prepend=0).tolist()
    timed = zip(run.messages, ticks, strict=True)
    track = MidiTrack(Message.from_bytes(it.data, time=tick) for it, tick in timed)
    MidiFile(tracks=[track]).save(tmp_path / "take.mid")
    options = ["-niq", "-R0", "-C0", "-F", "take.wav", DEBIAN_FONTS["fluid"], "take.mid"]
    subprocess.run(["fluidsynth", *options], cwd=tmp_path, check=True, capture_output=True)

    heard = pitch_curve(Take.of_samples(*read_audio(tmp_path / "take.wav"))).midi
    times = np.arange(len(heard)) * HOP_S
    during = (times > 0.15) & (times < length_s - 0.05) & ~np.isnan(heard)
    assert during.sum() * HOP_S > 0.9 * (length_s - 0.2)  # the reference pauses at a new attack
    assert stray_cents(times[during], heard[during], pitch, (0, 0.025)) <= cents
