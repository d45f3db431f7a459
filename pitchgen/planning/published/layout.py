"""The window and its lags, for a range at a sample rate."""

import math
from dataclasses import dataclass

from pitchgen.planning.sampling import Sampling
from pitchgen.spec.model import Spec

GROUP, RUN = 4, 16  # lags and samples that a kernel takes at a time
MAX_LAGS = 252  # a lag is a byte
MAX_LENGTH = 510  # a window's energy is under 2^23
SHORTEST_PERIOD = 4.0  # samples: with fewer, one note cannot be told from the next
GOOD_PERIOD = 6.0  # samples: the top of the published ranges

_BLOCK = 16
_MAX_HALVINGS = 4
_CHEAP_PERIOD = 128  # samples; the cost grows with its square
_PUBLISHED_LENGTH = 200
_PERIODS = 2.25  # in a window
_PERIODS_UNNORMALIZED = 3.25  # so that the overlap is over two thirds
_LEVEL_SPAN_S = 0.032  # a longer window would hide a silence
_CONSENSUS_TAPER_PERCENT = 5  # a window of two or three periods can spare no more
_HALF_SEMITONE = 2 ** (1 / 24)


@dataclass(frozen=True)
class WindowLayout:
    """Lengths count the samples that are left after `decimations` of the ADC's rate."""

    decimations: int
    rate: float
    length: int
    lags: int
    level_span: int
    taper_q8: tuple[int, ...]  # the gains at one end
    block: int = _BLOCK  # ADC samples

    @property
    def window(self) -> int:
        """In ADC samples."""
        return self.length << self.decimations


def lay_out(spec: Spec, sampling: Sampling) -> WindowLayout:
    decimations = _halvings(spec, sampling)
    rate, longest = sampling.rate / 2**decimations, sampling.longest / 2**decimations
    # Lag 0, the longest period played flat, and a neighbour to show that it is a crest.
    lags = GROUP * math.ceil((round(longest * _HALF_SEMITONE) + 2) / GROUP)
    if spec.window == "auto":
        periods = _PERIODS if spec.normalization else _PERIODS_UNNORMALIZED
        least = _PUBLISHED_LENGTH >> decimations
        length = min(max(math.ceil(periods * longest), least), MAX_LENGTH)
    else:
        length = spec.window >> decimations
    level_span = min(length, math.ceil(max(longest, _LEVEL_SPAN_S * rate)))
    return WindowLayout(decimations, rate, length, lags, level_span, _taper_q8(spec, length))


def _halvings(spec: Spec, sampling: Sampling) -> int:
    """A long period or window is analysed at a lower rate, as far as the highest note allows."""
    window = 0 if spec.window == "auto" else spec.window
    for decimations in range(_MAX_HALVINGS):
        shortest, longest = sampling.shortest / 2**decimations, sampling.longest / 2**decimations
        must = longest * _HALF_SEMITONE > MAX_LAGS - 2 or window >> decimations > MAX_LENGTH
        if shortest / 2 < (SHORTEST_PERIOD if must else GOOD_PERIOD):
            return decimations
        if not must and longest <= _CHEAP_PERIOD:
            return decimations
    return _MAX_HALVINGS


def _taper_q8(spec: Spec, length: int) -> tuple[int, ...]:
    """One end of a Tukey window."""
    percent = spec.peak.taper_percent
    if percent == "auto":
        percent = _CONSENSUS_TAPER_PERCENT if spec.detector == "consensus" else 0
    count = length * percent // 200
    gains = (math.sin(math.pi / 2 * (i + 0.5) / count) ** 2 for i in range(count))
    return tuple(min(round(256 * gain), 255) for gain in gains)
