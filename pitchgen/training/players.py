"""Players: whoever or whatever can give a single note near any pitch."""

import math
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.random import Generator
from scipy.fft import irfft, rfft

from pitchgen.audio.analysis.onset import onset_of
from pitchgen.audio.reader import Samples, read_audio
from pitchgen.audio.resampling import RATE, resampled
from pitchgen.evaluation.datasets.manifest import Recording
from pitchgen.evaluation.datasets.splicing import Sample
from pitchgen.notes import to_hz

_LEAD_S, _LONGEST_S = 0.05, 2.5
_GONE = 0.02  # of the peak: a note has ended when it stays under this


class Player(Protocol):
    @property
    def keys(self) -> range: ...

    def sample(self, key: int, rng: Generator) -> Sample: ...


class RecordedPlayer:
    def __init__(self, notes: Sequence[Recording], rendered: bool) -> None:
        read = (_read(it.path, it.midi) for it in notes)
        self.samples = [it for it in read if it]
        self._keys = np.array([it.key for it in self.samples])
        # How often it plays: more for more notes, of which a soundfont has few that differ.
        self.weight = math.sqrt(len(self.samples) / (3 if rendered else 1))

    @property
    def keys(self) -> range:
        return range(self._keys.min(), self._keys.max() + 1)

    def sample(self, key: int, rng: Generator) -> Sample:
        """One of the nearest, so that a key is not always the same note."""
        doubt = rng.uniform(0, 3, len(self._keys))
        return self.samples[int(np.argmin(np.abs(self._keys - key) + doubt))]


@cache
def _read(path: Path, key: int) -> Sample | None:
    """None for a file with no note in it."""
    sound, rate = read_audio(path)
    sound = sound - sound.mean()
    if not sound.any():
        return None
    sound /= np.abs(sound).max()
    first = max(0, round((onset_of(sound, rate) - _LEAD_S) * rate))
    last = min(np.flatnonzero(np.abs(sound) > _GONE)[-1], first + round(_LONGEST_S * rate))
    if last - first < 2 * _LEAD_S * rate:
        return None
    sound = resampled(sound[first:last], rate)
    onset_s = onset_of(sound, RATE)
    return Sample(sound, key, _pitch_near(key, sound[round(onset_s * RATE) :]), onset_s)


def _pitch_near(key: int, sound: Samples) -> float:
    """Within half a semitone of the label, where the first harmonics of its body are strongest."""
    body = sound[min(len(sound) // 4, RATE // 10) : RATE]
    size = 1 << 17
    # Its autocorrelation, cut short, smooths the spectrum over a vibrato's width.
    echo = irfft(np.abs(rfft(body, size)) ** 2)
    reach = min(round(40 * RATE / to_hz(key)), size // 2)
    spectrum = np.abs(rfft(echo[:reach] * np.hanning(2 * reach)[reach:], size))
    pitches = key + np.linspace(-0.48, 0.48, 49)
    bins = np.outer(440 * 2 ** ((pitches - 69) / 12) * size / RATE, np.arange(1, 5))
    heights = np.interp(bins, np.arange(len(spectrum)), spectrum, right=0).sum(axis=1)
    return float(pitches[np.argmax(heights)])
