"""A recording as one channel of float32, checked once and then streamed."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pitchgen.audio.decoder import Decoder
from pitchgen.audio.sources import name_of, open_source
from pitchgen.errors import InputError

MAX_HOURS = 2
MAX_CHANNELS = 32
MIN_RATE, MAX_RATE = 4_000, 384_000

Samples = NDArray[np.float32]

_IDLE = 1e-3  # of the loudest channel's power: a channel 30 dB down holds only hiss
_CUT_FRAMES = 2304  # MP3 encoders differ by a frame or two in the length that they claim


@dataclass(frozen=True)
class AudioFile:
    path: Path
    rate: int
    frames: int
    peak: float  # of the mono signal; full scale is 1, and a silent file has 0
    warnings: tuple[str, ...]
    _source: Decoder = field(repr=False)
    _weights: tuple[float, ...] = field(repr=False)

    @property
    def duration_s(self) -> float:
        return self.frames / self.rate

    def blocks(self) -> Iterator[Samples]:
        """The whole recording, a block at a time. Each call starts again."""
        return _mixed(self._source, self._weights)


def open_audio(path: str | os.PathLike[str]) -> AudioFile:
    """Reads a file through once, so that no fault in it can stop a run halfway.

    `path` may be a pipe, or `-` for standard input.
    """
    path = Path(path)
    source, name = open_source(path), name_of(path)
    check_limits(name, source.rate, source.channels, source.stated_frames)
    frames, peak, covariance = _survey(source, name)
    if frames == 0:
        raise InputError(f"{name} is empty: it holds no samples. Record or export it again.")
    weights = mono_weights(covariance)
    if source.channels > 1:
        peak = max(float(np.abs(block).max()) for block in _mixed(source, weights))

    warnings = []
    cut = f"{name} is cut off. Using the {frames / source.rate:.2f} s that are there."
    if source.is_cut or source.stated_frames - frames > _CUT_FRAMES:
        warnings.append(cut)
    elif source.is_unread_at_its_end:
        warnings.append(f"{cut} If it is files joined end to end, join them in an audio editor.")
    if peak == 0:
        warnings.append(f"{name} is silent: every sample is zero. Check the recorder's input.")
    return AudioFile(path, source.rate, frames, peak, tuple(warnings), source, weights)


def read_audio(path: str | os.PathLike[str]) -> tuple[Samples, int]:
    """All of a short recording, and its rate. `open_audio` streams a long one."""
    audio = open_audio(path)
    return np.concatenate(list(audio.blocks())), audio.rate


def check_limits(name: str, rate: int, channels: int, frames: int = 0) -> None:
    if channels > MAX_CHANNELS:
        raise InputError(
            f"{name} has {channels} channels, and the limit is {MAX_CHANNELS}. "
            "Export the instrument's track alone."
        )
    if not MIN_RATE <= rate <= MAX_RATE:
        raise InputError(
            f"{name} has a sample rate of {rate} Hz, outside {MIN_RATE} to "
            f"{MAX_RATE} Hz. Export it at 44100 Hz."
        )
    if frames > MAX_HOURS * 3600 * rate:
        raise InputError(
            f"{name} is longer than the limit of {MAX_HOURS} hours. Split it into parts."
        )


def _survey(source: Decoder, name: str) -> tuple[int, float, NDArray[np.float64]]:
    """The true length, the peak, and the channels' covariance."""
    frames, peak = 0, 0.0
    sums = np.zeros(source.channels)
    products = np.zeros((source.channels, source.channels))
    for block in source.blocks():
        largest = float(np.abs(block).max(initial=0))
        if not np.isfinite(largest):
            first = frames + int(np.isfinite(block).all(axis=1).argmin())
            raise InputError(
                f"{name} holds {'NaN' if np.isnan(largest) else 'infinite'} samples, "
                f"from {first / source.rate:.3f} s on. Export it again, as 16- or 24-bit audio."
            )
        frames, peak = frames + len(block), max(peak, largest)
        check_limits(name, source.rate, source.channels, frames)
        if source.channels > 1:
            wide = block.astype(np.float64)
            sums += np.ones(len(wide)) @ wide
            products += wide.T @ wide
    return frames, peak, products - np.outer(sums, sums) / max(frames, 1)


def mono_weights(covariance: NDArray[np.float64]) -> tuple[float, ...]:
    """The mean of the channels that carry sound, each turned to agree with the loudest.

    A plain mean would halve a take made on one input, and cancel one with a lead miswired.
    """
    power = covariance.diagonal().clip(min=0)
    live = power >= _IDLE * power.max()
    signs = np.where(covariance[power.argmax()] < 0, -1.0, 1.0) * live
    first = signs[live.argmax()]  # keep the polarity of the first live channel
    return tuple((signs * first / live.sum()).tolist())


def _mixed(source: Decoder, weights: tuple[float, ...]) -> Iterator[Samples]:
    mix = np.array(weights, np.float32)
    for block in source.blocks():
        yield block[:, 0] if len(mix) == 1 else block @ mix
