"""Phrases in which each note rings 60 ms into the next, spliced from a player's single notes."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.signal import oaconvolve

from pitchgen.audio.resampling import RATE
from pitchgen.evaluation.datasets.clips import Clip
from pitchgen.evaluation.datasets.manifest import LabelledNote
from pitchgen.evaluation.datasets.splicing import Sample, Step, Stroke, splice
from pitchgen.training.sources import sounds_of

_PHRASES, _NOTES = 6, 20
_LENGTHS_S, _LEAD_S = (0.25, 0.35, 0.5), 0.005
_HELD_S, _RELEASE_S = 0.045, 0.006  # into the next note; at 60 ms it is 22 dB down


def overlapping(notes: Sequence[Clip], rooms: Sequence[Path] = ()) -> list[Clip]:
    """Leaps reach an octave, and are as likely as they are small. Each phrase has its own room."""
    rng, responses = np.random.default_rng(0), sounds_of(rooms)
    keys = np.array([it.midi for it in notes])
    phrases = []
    for index in range(_PHRASES):
        strokes, labels = [], []
        key, now = np.quantile(keys, rng.uniform(0.2, 0.8), method="nearest"), 0.1
        for length_s in rng.choice(_LENGTHS_S, _NOTES):
            leaps = np.abs(keys - key)
            chances = ((leaps > 0) & (leaps <= 12)) / leaps.clip(1)
            chosen = rng.choice(len(keys), p=chances / chances.sum())
            key = keys[chosen]
            sample = Sample.of_sound(notes[chosen].samples, notes[chosen].rate, key)
            skip_s, end_s = max(0, sample.onset_s - _LEAD_S), now + length_s + _HELD_S
            steps = [Step(now, key)]
            strokes.append(Stroke(sample, now - _LEAD_S, skip_s, 0, 0, steps, end_s, _RELEASE_S))
            labels.append(LabelledNote(now, now + length_s, key))
            now += length_s
        sound = splice(strokes, RATE * _NOTES, RATE)
        if responses:
            sound = oaconvolve(sound, responses[index % len(responses)])
        clip = sound[: round((now + 0.7) * RATE)]
        phrases.append(Clip(f"phrase {index + 1}", "phrase", clip, RATE, None, tuple(labels)))
    return phrases
