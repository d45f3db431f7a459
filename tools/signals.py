"""Made-up sounds, for the tests and for choosing among models. Each has a peak near 1."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from pitchgen.audio.resampling import RATE
from pitchgen.notes import to_hz

Wave = NDArray[np.float64]
Pitch = float | Callable[[Wave], Wave]  # a MIDI number, or a function of seconds

BRIGHT = tuple(1 / n for n in range(1, 9))
HOLLOW = (1, 0.05, 0.6, 0.05, 0.3)  # like a clarinet
VOWEL = (1, 0.8, 0.6, 0.25, 0.1, 0.05)


def db(gain: float | Wave) -> Wave:
    return np.asarray(10 ** (gain / 20))


def seconds(length_s: float, rate: float = RATE) -> Wave:
    return np.arange(round(length_s * rate)) / rate


def silence(length_s: float, rate: float = RATE) -> Wave:
    return np.zeros(round(length_s * rate))


def noise(length: int, seed: int = 0) -> Wave:
    return np.random.default_rng(seed).standard_normal(length)


def normalised(wave: Wave) -> Wave:
    return np.asarray(wave / np.abs(wave).max())


def tone(
    midi: Pitch,
    length_s: float,
    partials: Sequence[float | Wave] = (1, 0.5, 0.3),
    *,
    rate: float = RATE,
    fade_s: float = 0.005,
    a4: float = 440.0,
) -> Wave:
    """A harmonic tone. A partial's height may be an envelope."""
    t = seconds(length_s, rate)
    hz = _hz(midi, t, a4)
    phase = 2 * np.pi * np.cumsum(hz) / rate
    wave = np.zeros(len(t))
    for n, height in enumerate(partials, 1):
        wave += height * np.sin(n * phase) * (n * hz < rate / 2)
    if fade_s:
        wave *= np.minimum(1, np.minimum(t, length_s - t) / fade_s)
    return normalised(wave)


def melody(
    pitches: Iterable[float],
    length_s: float = 0.2,
    gap_s: float = 0.1,
    partials: Sequence[float] = (1, 0.5, 0.3),
    *,
    rate: float = RATE,
    fade_s: float = 0.005,
    a4: float = 440.0,
) -> Wave:
    notes = (tone(it, length_s, partials, rate=rate, fade_s=fade_s, a4=a4) for it in pitches)
    return apart(notes, gap_s, rate)


def pluck(midi: Pitch, length_s: float, ring_s: float = 0.8, seed: int = 0) -> Wave:
    """A string whose higher partials die sooner, with the pick's click. It is damped at its end."""
    t = seconds(length_s)
    phase = 2 * np.pi * np.cumsum(_hz(midi, t)) / RATE
    wave = 0.3 * noise(len(t), seed) * np.exp(-t / 0.002)
    for n in range(1, 11):
        wave += np.sin(0.6 * n) / n**1.2 * np.sin(n * phase) * np.exp(-t * (0.6 + 0.4 * n) / ring_s)
    return normalised(wave) * np.minimum(1, np.minimum(t / 0.001, (length_s - t) / 0.008))


def apart(clips: Iterable[Wave], rest_s: float = 0.3, rate: float = RATE) -> Wave:
    return np.concatenate([part for clip in clips for part in (clip, silence(rest_s, rate))])


def mixed(timed_clips: Iterable[tuple[float, Wave]]) -> Wave:
    clips = [np.pad(clip, (round(start_s * RATE), 0)) for start_s, clip in timed_clips]
    length = max(map(len, clips))
    return np.asarray(np.sum([np.pad(it, (0, length - len(it))) for it in clips], axis=0))


def _hz(midi: Pitch, t: Wave, a4: float = 440.0) -> Wave:
    pitch = midi(t) if callable(midi) else np.full(len(t), float(midi))
    return np.asarray(to_hz(69, a4) * 2 ** ((pitch - 69) / 12))
