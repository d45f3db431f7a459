"""Made-up players, each with a timbre of its own. They fill the gaps between the real ones."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from pitchgen.audio.reader import Samples
from pitchgen.audio.resampling import RATE
from pitchgen.evaluation.datasets.splicing import Sample
from pitchgen.notes import to_hz

_SECONDS, _TABLE, _HARMONICS = 2.0, 1024, np.arange(1, 33)
_TIMES = np.arange(round(_SECONDS * RATE), dtype=np.float32) / RATE
_TURNS = np.outer(np.arange(_TABLE) * (2 * np.pi / _TABLE), _HARMONICS)
_HIGHEST_HZ = 9000
_GROUPS = ((1, 2), (2, 4), (4, 7), (7, 32))  # of overtones that decay together
# The first three formants of five vowels.
_VOWELS = np.array(
    [(750, 1200, 2600), (500, 1850, 2550), (300, 2250, 3000), (500, 850, 2500), (330, 850, 2300)]
)


@dataclass(frozen=True)
class Synthetic:
    """Partials that decay at their own rates, so that a note's colour can change."""

    heights: NDArray[np.float64] | None  # None for a singer, whose vowels decide
    attack_s: float
    decays: tuple[float, float]  # of the fundamental and of the second partial, in nepers a second
    breath: float
    shimmer: float  # how much the overtones waver
    click: float = 0  # at the start, beside the peak; none if negative
    dulling: float = 0  # more for each partial above that
    keys: range = range(128)

    @classmethod
    def plain(cls, plucked: bool, rng: Generator) -> "Synthetic":
        """A synthesizer, or a test signal: it starts at once."""
        heights = _HARMONICS ** -rng.uniform(0.7, 2.2) * (rng.integers(1, 12) >= _HARMONICS)
        heights *= rng.lognormal(0, rng.choice([0.1, 0.3, 0.7]), len(heights))
        fade = rng.choice([0, 0, rng.uniform(0.5, 5)])
        decays = (fade, fade)
        if plucked and rng.random() < 0.6:
            if rng.random() < 0.6:  # the partials with a node under the pick are missing
                heights = np.abs(np.sin(rng.uniform(0.3, 1.1) * _HARMONICS))
                heights *= _HARMONICS ** -rng.uniform(0.8, 1.8) * (
                    rng.integers(6, 24) >= _HARMONICS
                )
            fade = rng.uniform(0.5, 4)
            dulling, click = fade * rng.uniform(0, 0.6), rng.uniform(-0.4, 0.6)
            return cls(
                heights, rng.uniform(3e-4, 4e-3), (fade, fade + dulling), 0, 0, click, dulling
            )
        if (kind := rng.random()) < 0.1:  # a weak or missing fundamental
            heights = np.zeros(len(heights))
            heights[:5] = rng.uniform((-0.1, 0, 0.7, 0.6, -0.1), (0.2, 0.5, 1, 1, 0.4)).clip(0)
        elif kind < 0.3 and heights[1]:  # one that fades first
            heights[1] = heights[0] * rng.uniform(0.4, 0.9)
            decays = (rng.uniform(3, 9), rng.uniform(0.3, 1))
        return cls(heights, rng.choice([0.0003, 0.005, rng.uniform(0.002, 0.03)]), decays, 0, 0)

    @classmethod
    def singer(cls, rng: Generator) -> "Synthetic":
        breath = 10 ** rng.uniform(-2.3, -1)
        return cls(None, rng.uniform(0.01, 0.08), (0, 0), breath, rng.uniform(0, 0.4))

    def sample(self, key: int, rng: Generator) -> Sample:
        hz = to_hz(key)
        heights = _vowel(hz, rng) if self.heights is None else self.heights
        heights = heights * (_HARMONICS * hz < max(_HIGHEST_HZ, hz + 1))
        if not heights.any():  # a missing fundamental, too high to have anything else
            heights[0] = 1
        phases = rng.uniform(0, 2 * np.pi, len(heights)) * rng.integers(2)
        partials = (heights * np.sin(_TURNS + phases)).astype(np.float32)
        places = (np.arange(len(_TIMES)) * (hz * _TABLE / RATE)).astype(np.int32) % _TABLE

        waver = 1 + self.shimmer * np.sin(np.float32(rng.uniform(5, 40)) * _TIMES)
        sound = partials[places, 0] * np.exp(np.float32(-self.decays[0]) * _TIMES)
        for first, last in _GROUPS if self.dulling else [(1, len(heights))]:
            decay = np.float32(self.decays[1] + (first - 1) * self.dulling)
            sound += partials[:, first:last].sum(axis=1)[places] * np.exp(-decay * _TIMES) * waver
        if self.heights is None:
            sound = _with_other_vowels(sound, hz, places, rng)
        sound *= np.minimum(_TIMES / np.float32(self.attack_s), 1) / np.abs(sound).max()
        if self.click > 0:
            sound[:400] += self.click * rng.standard_normal(400) * np.exp(-_TIMES[:400] / 0.002)
        if self.breath:
            sound += np.float32(self.breath / 2) * rng.standard_normal(len(sound), np.float32)
        return Sample(sound.astype(np.float32), key, key, self.attack_s / 10)


def _with_other_vowels(
    sound: Samples, hz: float, places: NDArray[np.int32], rng: Generator
) -> Samples:
    """The words go on while a note is held."""
    heights = _vowel(hz, rng) * (_HARMONICS * hz < _HIGHEST_HZ)
    other = np.sin(_TURNS + rng.uniform(0, 2 * np.pi, len(heights))) @ heights
    other *= sound[:_TABLE].std() / other.std() * rng.uniform(0.5, 1.2)
    knots_s = np.cumsum(rng.uniform(0.04, 0.3, 20))
    share = np.interp(_TIMES, knots_s, rng.uniform(-1, 2, 20).clip(0, 1) * rng.random())
    return np.asarray(sound + share * (other[places] - sound), np.float32)


def _vowel(hz: float, rng: Generator) -> NDArray[np.float64]:
    """A buzz through three resonances. One in five is hummed."""
    partials_hz = hz * _HARMONICS[:, None]
    formants = rng.choice(_VOWELS) * rng.uniform(0.9, 1.2, 3)
    formants[0] = max(formants[0], 1.1 * hz)
    gains = formants**2 / np.hypot(formants**2 - partials_hz**2, partials_hz * rng.uniform(90, 200))
    gradient = 3.0 if rng.random() < 0.2 else rng.uniform(0.9, 1.9)
    return np.asarray(gains.prod(axis=1) * _HARMONICS**-gradient)
