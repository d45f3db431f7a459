"""Brings sounds to one rate."""

import numpy as np
import scipy  # which loads scipy.signal, a second's work, only when it is first used

from pitchgen.audio.reader import Samples

RATE = 44100  # at which notes are rendered and spliced, and rooms and noises are kept


def resampled(sound: Samples, rate: int, new_rate: int = RATE) -> Samples:
    if rate == new_rate:
        return np.array(sound, np.float32)
    return np.asarray(scipy.signal.resample_poly(sound, new_rate, rate), np.float32)
