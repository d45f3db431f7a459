"""Signals for the firmware's tests, and a way to play several in one run."""

import re
from dataclasses import replace

import numpy as np
from rig import RATE, plan_for, play, silence

from pitchgen.notes import to_hz
from pitchgen.simulation.frontend.signal import NORMAL_MV, Signal, signal_codes
from pitchgen.simulation.host import host_program, run_host
from pitchgen.simulation.run import signal_for
from pitchgen.spec import presets
from pitchgen.training.speech import speeches

PRESETS = [it for it in presets.names() if plan_for(it).spec.detector == "streaming"]
ONE_OF_EACH_EXCITATION = ("clarinet", "violin", "guitar", "piano", "voice")
REST_S = 0.25
TUNED = re.compile(r"response|tracker\.(?!model).*")
BRIGHT = tuple(1 / n for n in range(1, 9))
VOWEL = (1, 0.8, 0.6, 0.25, 0.1, 0.05)


def seconds(length_s):
    return np.arange(round(length_s * RATE)) / RATE


def pluck(midi, length_s, ring_s=0.8, seed=0):
    """A string whose higher partials die sooner, with the pick's click. It is damped at its end."""
    t, rng = seconds(length_s), np.random.default_rng(seed)
    pitch = midi(t) if callable(midi) else np.full(len(t), midi)
    phase = 2 * np.pi * np.cumsum(to_hz(69) * 2 ** ((pitch - 69) / 12)) / RATE
    wave = sum(
        np.sin(0.6 * n) / n**1.2 * np.sin(n * phase) * np.exp(-t * (0.6 + 0.4 * n) / ring_s)
        for n in range(1, 11)
    )
    wave += 0.3 * rng.standard_normal(len(t)) * np.exp(-t / 0.002)
    return wave / np.abs(wave).max() * np.minimum(1, np.minimum(t / 0.001, (length_s - t) / 0.008))


def mixed(timed_clips):
    firsts = [round(start_s * RATE) for start_s, _ in timed_clips]
    clips = [np.pad(clip, (first, 0)) for first, (_, clip) in zip(firsts, timed_clips, strict=True)]
    length = max(map(len, clips))
    return sum(np.pad(clip, (0, length - len(clip))) for clip in clips)


def talk(length, seed):
    """With other seeds than any that a model was trained on."""
    words = np.resize(speeches(1, 1000 + seed)[0], length)
    return words / np.abs(words).max()


def hosted_run(sound, preset, overrides=None, mic=None):
    """On the host twin, which is far quicker than the simulator. The sound starts after 1 s."""
    plan = plan_for(preset, overrides or {})
    signal = signal_for(Signal.of_samples(sound, RATE, NORMAL_MV, 0), mic=mic)
    codes = signal_codes(signal, plan, lead_s=1, tail_s=0.4)
    # The tracker's other keys are tunables, so one program serves them all.
    compiled = {k: v for k, v in (overrides or {}).items() if not TUNED.fullmatch(k)}
    plain = plan_for(preset, compiled)
    return run_host(plan, codes, plan.tunables, program=host_program(plain))


def hosted_notes(sound, preset, overrides=None, mic=None):
    notes = hosted_run(sound, preset, overrides, mic).notes
    return [replace(it, start_s=it.start_s - 1, end_s=it.end_s - 1) for it in notes]


def hosted(sound, preset, overrides=None, mic=None):
    return [it.midi for it in hosted_notes(sound, preset, overrides, mic)]


def heard(clips, preset, overrides=(), **options):
    """Plays the clips in turn on the AVR image, and gives the pitches that each one sent."""
    takes = [np.concatenate([clip, silence(REST_S)]) for clip in clips]
    run = play(np.concatenate(takes), preset, overrides, tail_s=0.05, **options)
    assert not run.left_on
    ends = np.cumsum([len(take) / RATE for take in takes])
    pitches = [[] for _ in takes]
    for note in run.notes:
        pitches[np.searchsorted(ends, note.start_s)].append(note.midi)
    return pitches
