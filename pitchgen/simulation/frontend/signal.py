"""The voltage on the microphone's pin, and the codes that the ADC makes of it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pitchgen.audio.reader import AudioFile, Samples
from pitchgen.planning import chip

if TYPE_CHECKING:
    from pitchgen.planning.plan import Plan

NORMAL_MV, SOFT_MV = 800.0, 200.0  # peaks
BIAS_MV = 1250.0
NOISE_MV = 4.0  # rms, white, at each conversion
AREF_MV = 3300.0
BOOT_S = 2.0  # from power-up to the start of the audio

_TAPS, _PHASES = 32, 1024  # as in sim/audio.cpp
_CHUNK = 4096


@dataclass(frozen=True)
class Signal:
    """Millivolts, bias included, as a stream. The first value holds before it, the last after."""

    rate: float
    frames: int
    blocks: Callable[[], Iterable[Samples]]  # each call starts again
    start_s: float = 0.0  # of the first value; negative for sound that is there during boot
    noise_mv: float = NOISE_MV
    seed: int = 0
    stepped: bool = False  # each value holds until the next, with no interpolation

    @property
    def end_s(self) -> float:
        return self.start_s + self.frames / self.rate

    @classmethod
    def of_millivolts(
        cls,
        millivolts: ArrayLike,
        rate: float,
        *,
        start_s: float = 0.0,
        noise_mv: float = NOISE_MV,
        seed: int = 0,
    ) -> "Signal":
        """These very voltages: nothing is scaled and no bias is added."""
        values = np.asarray(millivolts, np.float32)
        return cls(rate, len(values), lambda: [values], start_s, noise_mv, seed)

    @classmethod
    def of_sound(
        cls, rate: float, frames: int, swings: Callable[[], Iterable[Samples]], seed: int = 0
    ) -> "Signal":
        """Sound in millivolts either side of zero, put on the bias, with rest before and after."""
        rest = np.full(_TAPS, BIAS_MV, np.float32)

        def blocks() -> Iterator[Samples]:
            yield rest
            yield from (swing + np.float32(BIAS_MV) for swing in swings())
            yield rest

        return cls(rate, frames + 2 * _TAPS, blocks, -_TAPS / rate, seed=seed)

    @classmethod
    def of_samples(
        cls, samples: ArrayLike, rate: float, level_mv: float = NORMAL_MV, seed: int = 0
    ) -> "Signal":
        """Audio, scaled so that its peak is `level_mv`."""
        swing = scaled(samples, level_mv)
        return cls.of_sound(rate, len(swing), lambda: [swing], seed)

    @classmethod
    def of_file(cls, audio: AudioFile, level_mv: float = NORMAL_MV) -> "Signal":
        """A recording, streamed, and scaled so that its peak is `level_mv`."""
        return cls.of_sound(
            audio.rate,
            audio.frames,
            lambda: (scaled(block, level_mv, audio.peak) for block in audio.blocks()),
        )


def scaled(samples: ArrayLike, level_mv: float = NORMAL_MV, peak: float | None = None) -> Samples:
    """Millivolts either side of zero, with `peak`, or else the samples' own, at `level_mv`."""
    values = np.asarray(samples, np.float64)
    peak = float(np.abs(values).max(initial=0)) if peak is None else peak
    return (values * (level_mv / peak if peak else 0)).astype(np.float32)


def adc_codes(
    millivolts: ArrayLike, rate: float, plan: "Plan", *, noise_mv: float = NOISE_MV, seed: int = 0
) -> NDArray[np.uint16]:
    """What the ADC reads, for the host build. Code `n` is taken at `n / plan.sample_rate` s."""
    values = np.asarray(millivolts, np.float32)
    padded = np.pad(values, (_TAPS // 2 - 1, _TAPS // 2 + 1), mode="edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, _TAPS)
    codes = np.empty(int(len(values) / rate * plan.sample_rate), np.uint16)
    random = np.random.default_rng(seed)
    for first in range(0, len(codes), _CHUNK):
        instants = np.arange(first, min(first + _CHUNK, len(codes)))
        steps = np.rint(instants * (rate / plan.sample_rate * _PHASES)).astype(np.int64)
        held = np.einsum("ij,ij->i", windows[steps // _PHASES], sinc_table()[steps % _PHASES])
        held += noise_mv * random.standard_normal(len(held), np.float32)
        codes[first : first + _CHUNK] = (held * (1024 / AREF_MV)).clip(0, 1023)
    return codes


def signal_codes(
    signal: Signal, plan: "Plan", *, lead_s: float = 1.0, tail_s: float = 0.0
) -> NDArray[np.uint16]:
    """`adc_codes` of a whole signal. Code `n` is taken at `n / plan.sample_rate - lead_s` s."""
    values = np.concatenate(list(signal.blocks()))
    lead = round((lead_s + signal.start_s) * signal.rate)
    values = np.pad(values[max(0, -lead) :], (max(0, lead), round(tail_s * signal.rate)), "edge")
    return adc_codes(values, signal.rate, plan, noise_mv=signal.noise_mv, seed=signal.seed)


def true_clock_hz(error_percent: float) -> float:
    return chip.CLOCK_HZ * (1 + error_percent / 100)


@cache
def sinc_table() -> Samples:
    x = np.arange(_TAPS) - (_TAPS // 2 - 1) - np.arange(_PHASES)[:, None] / _PHASES
    turn = 2 * np.pi * x / _TAPS
    table = np.sinc(x) * (0.42 + 0.5 * np.cos(turn) + 0.08 * np.cos(2 * turn))
    return np.asarray(table / table.sum(axis=1, keepdims=True), np.float32)
