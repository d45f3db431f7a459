"""Splices phrases from single notes, reading each faster or slower as its pitch moves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pitchgen.audio.analysis.onset import onset_of
from pitchgen.audio.reader import Samples
from pitchgen.audio.resampling import RATE, resampled
from pitchgen.simulation.frontend.signal import scaled

_STRIDE = 8  # samples for each point of a pitch or level curve
_TAIL = 6  # time constants of a release

Curve = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Sample:
    """One note at RATE, with a peak of 1."""

    sound: Samples = field(repr=False)
    key: int
    pitch: float  # as it was really played
    onset_s: float

    @classmethod
    def of_sound(cls, sound: Samples, rate: int, key: int) -> "Sample":
        """Taken to be in tune, so that at its own key it plays as it was recorded."""
        sound = scaled(resampled(sound, rate), 1)
        return cls(sound, key, key, onset_of(sound, RATE))

    @property
    def duration_s(self) -> float:
        return len(self.sound) / RATE


@dataclass(frozen=True)
class Step:
    """One note of a stroke."""

    start_s: float
    pitch: float
    glide_s: float = 0  # from the last one's pitch, ending at `start_s`
    scoop: float = 0  # semitones off at the start
    scoop_s: float = 0
    dip_db: float = 0  # deepest at `start_s`
    dip_s: float = 0


@dataclass
class Stroke:
    """One sample, played without a break through one note or several."""

    sample: Sample
    start_s: float
    skip_s: float  # of the sample
    fade_in_s: float
    gain_db: float
    steps: list[Step] = field(default_factory=list)
    end_s: float = 0
    release_s: float = 0.003
    scratch_s: float = 0

    def speed(self, pitch: float) -> float:
        return float(2 ** ((pitch - self.sample.pitch) / 12))

    @property
    def last_s(self) -> float:
        """When the sample runs out, at the soonest."""
        fastest = self.speed(max(it.pitch for it in self.steps) + 0.3)
        return self.start_s + (self.sample.duration_s - self.skip_s) / fastest


Shape = Callable[[Stroke, Curve], tuple[Curve, Curve]]  # a stroke's pitch and dB, at these times


def _steady(stroke: Stroke, times: Curve) -> tuple[Curve, Curve]:
    return np.full(len(times), stroke.steps[0].pitch), np.full(len(times), stroke.gain_db)


def splice(strokes: Sequence[Stroke], length: int, rate: float, shape: Shape = _steady) -> Samples:
    """`length` samples at `rate`. Nothing is filtered first, as on the board."""
    sound = np.zeros(length, np.float32)
    for stroke in strokes:
        first = round(stroke.start_s * rate)
        last_s = min(stroke.end_s + _TAIL * stroke.release_s, stroke.last_s, length / rate)
        times = np.arange(first, last_s * rate - _STRIDE, _STRIDE) / rate
        if len(times) < 2:
            continue
        pitch, level_db = shape(stroke, times)
        gain = 10 ** (level_db / 20) * _fades(stroke, times)

        speed = np.repeat(2 ** ((pitch - stroke.sample.pitch) / 12) * (RATE / rate), _STRIDE)
        places = np.minimum(stroke.skip_s * RATE + speed.cumsum(), len(stroke.sample.sound) - 2)
        whole = places.astype(np.int32)
        before, after = stroke.sample.sound[whole], stroke.sample.sound[whole + 1]
        played = before + (after - before) * (places - whole).astype(np.float32)
        sound[first : first + len(played)] += played * np.repeat(gain.astype(np.float32), _STRIDE)
    return sound


def _fades(stroke: Stroke, times: Curve) -> Curve:
    fade_in = (times - stroke.start_s) / max(stroke.fade_in_s, 1e-4)
    release = np.exp((stroke.end_s - times).clip(max=0) / stroke.release_s)
    return np.asarray(fade_in.clip(0, 1) * release * ((times[-1] - times) / 0.01).clip(0, 1))
