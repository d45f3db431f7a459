"""The recorder's stream, as templates/recorder/main.cpp sends it."""

import binascii
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pitchgen.boards import REFERENCES, Reference
from pitchgen.simulation.frontend.codes import Codes

BAUD = 500_000
FRAME_SAMPLES = 512

_MARK = b"\xa5\x5a"
_FRAME_BYTES = 653


class Wiring(NamedTuple):
    """templates/recorder/wiring.h says what each code is."""

    bandgap: int
    pulled: int
    drained: int
    chosen: int

    @property
    def reference(self) -> Reference:
        return next(it for it in REFERENCES if divmod(self.chosen, 256) == (it.refs, it.gain_q8))


@dataclass(frozen=True, eq=False)
class Frame:
    number: int
    wiring: Wiring
    codes: Codes = field(repr=False)
    arrived_s: float  # by the computer's clock
    followed_by: float = 0.0  # frames' worth of later bytes that arrived with it


@dataclass(frozen=True)
class Gap:
    """Samples that never arrived."""

    start_s: float
    length_s: float


class FrameDecoder:
    """Finds the whole frames in a stream that may begin anywhere and lose or spoil any byte."""

    def __init__(self) -> None:
        self._waiting = bytearray()

    def feed(self, data: bytes, now_s: float = 0.0) -> list[Frame]:
        waiting, frames = self._waiting, []
        waiting += data
        while len(waiting) >= _FRAME_BYTES:
            body = bytes(waiting[len(_MARK) : _FRAME_BYTES])
            if waiting.startswith(_MARK) and binascii.crc_hqx(body, 0) == 0:
                codes = _unpack(body[4:-2])
                number, wiring = int.from_bytes(body[:4], "little"), Wiring(*codes[:4].tolist())
                del waiting[:_FRAME_BYTES]
                frames.append(Frame(number, wiring, codes[4:], now_s, len(waiting) / _FRAME_BYTES))
            else:
                mark = waiting.find(_MARK, 1)
                del waiting[: mark if mark > 0 else -1]
        return frames


def join(frames: Sequence[Frame], rate: float) -> tuple[Codes, list[Gap]]:
    """The samples, each at its true time. A gap is filled with the resting code."""
    places = np.array([frame.number - frames[0].number for frame in frames])
    heard = np.stack([frame.codes for frame in frames])
    codes = np.full((places[-1] + 1, FRAME_SAMPLES), round(heard.mean()), np.uint16)
    codes[places] = heard
    frame_s = FRAME_SAMPLES / rate
    gaps = [
        Gap((place + 1) * frame_s, (step - 1) * frame_s)
        for place, step in zip(places.tolist(), np.diff(places).tolist(), strict=False)
        if step > 1
    ]
    return codes.ravel(), gaps


def _unpack(data: bytes) -> Codes:
    groups = np.frombuffer(data, np.uint8).reshape(-1, 5).astype(np.uint16)
    top_bits = groups[:, 4:] >> np.array([0, 2, 4, 6], np.uint16) & 3
    return np.asarray(groups[:, :4] | top_bits << 8, np.uint16).ravel()
