"""Reads the impulse response of a room."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from pitchgen.audio.reader import Samples, open_audio
from pitchgen.errors import InputError

Room = tuple[Samples, int]  # an impulse response, and its rate

_DIRECT_S = 0.003  # what `in_recorded_room` drops as the direct sound
_LONGEST_S = 30
_FIX = "Name a room's impulse response, such as a recorded clap, that starts at its direct sound."


def read_room(path: Path, warn: Callable[[str], None] = lambda warning: None) -> Room:
    audio = open_audio(path)
    if audio.duration_s > _LONGEST_S:
        raise InputError(f"{path} lasts over {_LONGEST_S} s, the limit for a room. {_FIX}")
    response = np.concatenate(list(audio.blocks()))
    if not response[round(_DIRECT_S * audio.rate) :].any():
        raise InputError(f"{path} holds no sound after its first {1000 * _DIRECT_S:g} ms. {_FIX}")
    for warning in audio.warnings:
        warn(warning)
    return response, audio.rate
