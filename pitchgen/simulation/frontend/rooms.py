"""Rooms, as impulse responses."""

import numpy as np
import scipy
from numpy.typing import NDArray

from pitchgen.audio.reader import Samples
from pitchgen.audio.resampling import resampled

Response = NDArray[np.float64]


def with_direct_sound(tail: Response, times: Response, after_s: float, tail_db: float) -> Response:
    """The direct sound, and from `after_s` the tail, whose energy is `tail_db` over the sound's."""
    room = np.where(times < after_s, 0, tail)
    room *= 10 ** (tail_db / 20) / max(float(np.linalg.norm(room)), 1e-9)
    room[0] = 1
    return room


def reverberate(samples: Samples, rate: int, reverb_s: float, direct_db: float) -> Samples:
    """Adds a room: a tail of noise that starts after 10 ms, and falls 60 dB in `reverb_s`."""
    if not reverb_s:
        return samples
    times = np.arange(round(reverb_s * rate)) / rate
    tail = np.random.default_rng(0).standard_normal(len(times)) * 1e-3 ** (times / reverb_s)
    room = with_direct_sound(tail, times, 0.010, -direct_db)
    size = 1 << (len(samples) + len(room)).bit_length()
    wet = np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(room, size))
    return wet[: len(samples)].astype(np.float32)


def in_recorded_room(samples: Samples, rate: int, response: Samples, response_rate: int) -> Samples:
    """Adds a recorded room, less its first 3 ms, at 10 dB under the direct sound."""
    tail = resampled(response, response_rate, rate).astype(np.float64)
    room = with_direct_sound(tail, np.arange(len(tail)) / rate, 0.003, -10)
    return np.asarray(scipy.signal.oaconvolve(samples, room)[: len(samples)], np.float32)
