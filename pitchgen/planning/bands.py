"""Lays the streaming detector's octave bands out over a range, and counts what they cost."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from pitchgen.planning.sampling import Sampling

HOPS_PER_SECOND = 300.5  # 32 samples at 9615 Hz, and as long at the faster rates
LAST_LAG = 32
LONGEST_PERIOD = LAST_LAG - 1.5  # a trough needs a lag on either side
MIDDLE_PERIOD = 24

# A band's sums fade with a time constant of about two of its middle periods.
_MEMORY = 44
_SLOW_MEMORY, _SLOW_RATE = 32, 2500.0  # less in the slow bands, or a low note holds up the next
_SHORT_BLOCK, _LONG_BLOCK = 16, 32
# The top band's periods are at least this long when it is not the ADC's own rate.
_SHORTEST_DECIMATED = 7.0
# At the ADC's faster rates the top band needs only the lags that the next band down cannot hold.
# More of them measure the shortest periods better.
_TOP_LAGS, _TOP_LAGS_FOR_HIGH_NOTES = 20, 24
_SLOWEST_TOP_RATE = 4000.0  # it must have a block for every hop
_CHEAP_RATE = 1300.0  # under it, short blocks cost under 1% of the CPU
_SLOWEST_RATE = 550.0  # two samples a hop
_PRODUCTS_A_LAG = 24  # what it costs to fade a lag's sum and search it for troughs


@dataclass(frozen=True)
class Band:
    """One row of kBands in the firmware, where the fields are explained."""

    rate: float
    block: int
    head_start: int = 0
    used: int = 0
    first_lag: int = 1
    last_lag: int = 0
    own_lag: int = 0
    forgetting_q8: int = 0

    @property
    def lags(self) -> int:
        return self.last_lag + 1 - self.first_lag

    @property
    def buffer_bytes(self) -> int:
        return self.last_lag + 1 + self.block * bool(self.used) + 3 * self.lags


def buffer_bytes_of(bands: Sequence[Band]) -> int:
    """Those that only filter share one block."""
    return sum(band.buffer_bytes for band in bands) + bands[0].block * (not bands[0].used)


def work_of(bands: Iterable[Band]) -> Counter[str]:
    work: Counter[str] = Counter()
    for band in bands:
        blocks = round(band.rate / band.block) if band.used else 0
        work.update(
            {
                "band: block": blocks,
                "band: lag": blocks * band.lags,
                "band: product": blocks * band.lags * band.used,
            }
        )
    return work


def products_of(bands: Iterable[Band]) -> int:
    """A second's work, in products. Layouts go by this and not by measured cycles, so that the
    models, which are trained on them, outlast a new measurement."""
    work = work_of(bands)
    return work["band: product"] + _PRODUCTS_A_LAG * work["band: lag"]


def hop_of(sampling: Sampling) -> int:
    return 32 * 128 // sampling.prescaler


def natural_window(sampling: Sampling) -> int:
    """The samples that the lowest note's band looks back on, when nothing limits it."""
    decimations = max(0, math.ceil(math.log2(sampling.longest / LONGEST_PERIOD)))
    return max((MIDDLE_PERIOD + _MEMORY) << decimations, 2 * sampling.lag_max)


def layouts(sampling: Sampling, window: int) -> Iterator[tuple[Band, ...]]:
    """The ways to cover the range, from the best down to the cheapest."""
    top, count = _span(sampling)
    # Short blocks answer sooner but cost more, and are wasted on the band below the range.
    playing = sum(LONGEST_PERIOD * 2**index < 1.9 * sampling.longest for index in range(count))
    if hop_of(sampling) >> top <= _LONG_BLOCK or count == top + 1:
        top_lags = [LAST_LAG]
    elif sampling.shortest / 2**top < _SHORTEST_DECIMATED:
        top_lags = [_TOP_LAGS_FOR_HIGH_NOTES, _TOP_LAGS]
    else:
        top_lags = [_TOP_LAGS]
    for lags in top_lags:
        for quick in range(playing, -1, -1):
            slow = [it for it in range(playing) if sampling.rate / 2**it < _CHEAP_RATE]
            yield tuple(_bands(sampling, window, lags, {*range(quick), *slow}))


def _span(sampling: Sampling) -> tuple[int, int]:
    """The first band that correlates, and how many there are in all."""
    top = 0
    while (
        sampling.shortest / 2 ** (top + 1) >= _SHORTEST_DECIMATED
        and sampling.rate / 2 ** (top + 1) > _SLOWEST_TOP_RATE
    ):
        top += 1
    # An octave more than the range, to know a tone below it from its own harmonics.
    count = top + 1
    while (LAST_LAG - 0.7) * 2 ** (
        count - 1
    ) < 2 * sampling.longest and sampling.rate / 2**count > _SLOWEST_RATE:
        count += 1
    return top, count


def _bands(sampling: Sampling, window: int, top_lags: int, quick: set[int]) -> Iterator[Band]:
    top, count = _span(sampling)
    for index in range(count):
        rate, fresh = sampling.rate / 2**index, hop_of(sampling) >> index
        if index < top:
            yield Band(rate, fresh)
            continue
        block = max(fresh, _SHORT_BLOCK if index in quick else _LONG_BLOCK)
        longest = _SLOW_MEMORY if rate < _SLOW_RATE else _MEMORY
        memory = min(longest, max(window / 2**index - MIDDLE_PERIOD, 8))
        lags_above = top_lags if index == top + 1 else LAST_LAG
        yield Band(
            rate,
            block,
            # Due on hops 1, 3, 5 for a block in two hops; 2, 6, 10 in four; 4, 12, 20 in eight.
            head_start=block // 2 if block > fresh else 0,
            used=min(block, _LONG_BLOCK),
            first_lag=1 if index == top else 5,
            last_lag=top_lags if index == top else LAST_LAG,
            own_lag=0 if index == top else lags_above // 2 - 2,
            forgetting_q8=round(256 * math.exp(-block / memory)),
        )
