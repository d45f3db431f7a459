"""Finds the beat in the starts of notes, and follows it as it drifts.

After Cemgil and Kappen (2003): each note takes a place on a grid, and a Kalman filter over
the time and the tempo says how likely that makes its start. A beam search keeps the likeliest.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import NamedTuple

from pitchgen.notation.quantize import TICKS_PER_BEAT

_PULSES_BPM = [48 * 1.14**n for n in range(12)]  # to start from: 48 to 203
_USUAL_BPM, _USUAL_OCTAVES = 100, 0.5  # where people count, and how widely
_BEAM = 6
_TRIAL_NOTES, _FINALISTS = 48, 4  # only the best on the first notes are followed through the rest

_ONSET_NOISE_S = 0.028  # of a note's start from its place
_PHASE_NOISE_S = 0.02  # of the beat itself, in a second
_DRIFT = 0.02  # of the tempo, in a second
_PAUSE_S = 4.0  # a longer wait need not be counted out

# How common each value is, by pulse and in ticks. All costs are in nats.
_VALUES = {
    960: {240: 0.1, 320: 0.02, 480: 0.33, 720: 0.03, 960: 0.3, 1440: 0.05, 1920: 0.08, 2880: 0.03},
    1440: {240: 0.06, 480: 0.5, 720: 0.02, 960: 0.16, 1440: 0.13, 2400: 0.03, 2880: 0.04},
}
_RARE_VALUE, _REPEATS = 0.008, 0.3  # any other; and how often a value is simply the last again
_SYNCOPATION = 2.5  # for a value that passes over a stronger place than it starts on
_PICKUP, _COMPOUND = 1.5, 3.0  # for starting off the pulse, and for 6/8 that nobody asked for
_OFF_GRID = 4.0  # a grace note or a blip, which takes no place
_OFF_GRID_S = 0.11  # the longest
_FEWEST_NOTES = 6


@dataclass(frozen=True)
class Beat:
    pulse: int  # the ticks in what is counted: a quarter note, or in 6/8 a dotted one
    times_s: tuple[float, ...]  # of the notes that took a place
    ticks: tuple[int, ...]  # their places; each multiple of `pulse` is a beat
    cost: float
    runners_up: tuple[float, ...] = ()  # other tempos that fit about as well
    steady: bool = True

    @property
    def tempo(self) -> float:
        """Quarter notes a minute, on average, pauses aside."""
        steps = zip(pairwise(self.ticks), pairwise(self.times_s), strict=True)
        spans = [(after - tick, then_s - now_s) for (tick, after), (now_s, then_s) in steps]
        played = [it for it in spans if it[1] < _PAUSE_S] or spans
        return 60 * sum(it[0] for it in played) / TICKS_PER_BEAT / sum(it[1] for it in played)

    @property
    def sure(self) -> bool:
        return self.steady and not self.runners_up

    def first_bar(self, bar: int) -> int:
        """The tick of the first bar line. Long notes tend to start bars, and so does the first."""
        first = -(-self.ticks[0] // self.pulse) * self.pulse
        weights = {first + beat: 0.0 for beat in range(0, bar, self.pulse)}
        weights[first] = 1.5 * self.pulse
        for tick, after in pairwise([*self.ticks, self.ticks[-1] + 2 * self.pulse]):
            if (line := first + (tick - first) % bar) in weights:
                weights[line] += min(after - tick, bar)
        return max(weights, key=weights.__getitem__)


class _Hypothesis(NamedTuple):
    """One way to place the notes so far, with the filter's belief after the last of them."""

    cost: float
    tick: int
    time_s: float
    tick_s: float
    variances: tuple[float, float, float]  # of the time, between the two, and of tick_s
    played_s: float
    before: "_Hypothesis | None"


def find_beat(
    starts_s: Sequence[float], pulses: Sequence[int], steps: Sequence[int]
) -> Beat | None:
    """The likeliest beat with one of `pulses`, on a grid of `steps`. None for too few notes."""
    starts_s = [it for before, it in pairwise([-1e9, *starts_s]) if it - before > _ONSET_NOISE_S]
    if len(starts_s) < _FEWEST_NOTES:
        return None
    grids = [_Grid(pulse, steps) for pulse in pulses]

    def read(count: int, grid: _Grid, bpm: float) -> Beat:
        beat = _follow(starts_s[:count], grid, bpm)
        return replace(beat, cost=beat.cost + _COMPOUND * (grid is not grids[0]))

    trials = {it: read(_TRIAL_NOTES, *it) for it in product(grids, _PULSES_BPM)}
    found = list(trials.values())
    if len(starts_s) > _TRIAL_NOTES:
        best_of_tempo = {
            (it[0], round(8 * math.log(trials[it].tempo))): it
            for it in sorted(trials, key=lambda it: -trials[it].cost)
        }
        finalists = sorted(best_of_tempo.values(), key=lambda it: trials[it].cost)[:_FINALISTS]
        found = [read(len(starts_s), *it) for it in finalists]
    best, *others = sorted(found, key=lambda it: it.cost)
    tempos = [best.tempo]
    for it in others:
        close = it.cost - best.cost < 2 + 0.06 * len(starts_s)
        if close and all(abs(math.log(it.tempo / known)) > 0.1 for known in tempos):
            tempos.append(it.tempo)
    steady = best.cost - _tempo_prior(best, len(starts_s)) < _cost_without_a_beat(starts_s)
    return Beat(best.pulse, best.times_s, best.ticks, best.cost, tuple(tempos[1:4]), steady)


class _Grid:
    def __init__(self, pulse: int, steps: Sequence[int]) -> None:
        self.pulse, self._dotted = pulse, pulse % 9 == 0
        self._part = pulse // (3 if self._dotted else 2)
        # A triplet's step has no place in a dotted pulse, and a long step still leaves the pulse.
        fitting = [it for it in steps if (self._part if self._dotted else pulse) % it == 0]
        self.places = sorted({0, *(tick for it in fitting for tick in range(0, pulse, it))})

    def near(self, tick: int, aim: float) -> list[int]:
        """The places after `tick` that lie nearest to `aim`."""
        beat = int(aim // self.pulse) * self.pulse
        around = range(beat, beat + 3 * self.pulse, self.pulse)
        places = [at + it for at in around for it in self.places if at + it > tick]
        at = bisect_left(places, aim)
        return places[max(at - 2, 0) : at + 2]

    def cost(self, before: int, tick: int, after: int) -> float:
        """Of a note from `tick` to `after`, when the last was from `before`."""
        usual = 1440 if self._dotted else 960
        chance = _VALUES[usual].get((after - tick) * usual // self.pulse, _RARE_VALUE)
        chance = (1 - _REPEATS) * chance + _REPEATS * (after - tick == tick - before)
        units = (self.pulse,) if (after - tick) * 3 == self.pulse else (self.pulse, self._part)
        passed = sum(tick % unit > 0 and (after - 1) // unit > tick // unit for unit in units)
        return _SYNCOPATION * passed - math.log(chance)


def _follow(starts_s: Sequence[float], grid: _Grid, bpm: float) -> Beat:
    tick_s, first_s = 60 / bpm / grid.pulse, starts_s[0]
    variances = (_ONSET_NOISE_S**2, 0.0, (0.07 * tick_s) ** 2)
    beam = [
        _Hypothesis(_PICKUP * (tick > 0), tick, first_s, tick_s, variances, first_s, None)
        for tick in grid.places
    ]
    for before_s, start_s, next_s in zip(
        starts_s, starts_s[1:], [*starts_s[2:], math.inf], strict=False
    ):
        grown = [after for it in beam for after in _placed(it, start_s, grid)]
        # The last note always takes a place, so that there are two to tell a tempo by.
        if min(start_s - before_s, next_s - start_s) < _OFF_GRID_S and next_s < math.inf:
            grown += [it._replace(cost=it.cost + _OFF_GRID + math.log(_OFF_GRID_S)) for it in beam]
        # Hypotheses that agree on the place in the pulse and on the tempo have the same future.
        distinct: dict[tuple[int, float, int], _Hypothesis] = {}
        for it in sorted(grown, key=lambda it: it.cost):
            distinct.setdefault(
                (it.tick % grid.pulse, it.played_s, round(25 * it.tick_s / tick_s)), it
            )
        beam = list(distinct.values())[:_BEAM]

    path = [beam[0]]
    while earlier := path[-1].before:
        path.append(earlier)
    times_s, ticks = tuple(it.played_s for it in path[::-1]), tuple(it.tick for it in path[::-1])
    beat = Beat(grid.pulse, times_s, ticks, 0)
    return replace(beat, cost=path[0].cost + _tempo_prior(beat, len(starts_s)))


def _tempo_prior(beat: Beat, notes: int) -> float:
    """The cost of the tempo. It grows with the take, as nothing else tells 80 from 160."""
    counted = beat.tempo * TICKS_PER_BEAT / beat.pulse
    return (math.log2(counted / _USUAL_BPM) / _USUAL_OCTAVES) ** 2 / 2 * (1 + notes / 16)


def _placed(last: _Hypothesis, start_s: float, grid: _Grid) -> Iterator[_Hypothesis]:
    """One step of the Kalman filter, for each place that the note may have."""
    waited_s = start_s - last.played_s
    of_time, between, of_tempo = last.variances
    of_tempo += (_DRIFT * last.tick_s) ** 2 * min(waited_s, _PAUSE_S)
    phase_noise = _PHASE_NOISE_S**2 * waited_s if waited_s < _PAUSE_S else waited_s**2
    aim = last.tick + max(start_s - last.time_s, 0) / last.tick_s
    for tick in grid.near(last.tick, aim):
        span = tick - last.tick
        time, both = (
            of_time + span * (2 * between + span * of_tempo) + phase_noise,
            between + span * of_tempo,
        )
        variance, innovation_s = (
            time + _ONSET_NOISE_S**2,
            start_s - last.time_s - span * last.tick_s,
        )
        # Student's t, for a player now and then misses by more than a Gaussian would allow.
        residual_cost = 3 * math.log1p(innovation_s**2 / variance / 5) + math.log(
            2.63 * math.sqrt(variance)
        )
        yield _Hypothesis(
            last.cost + residual_cost + grid.cost((last.before or last).tick, last.tick, tick),
            tick,
            start_s - innovation_s * _ONSET_NOISE_S**2 / variance,
            max(last.tick_s + innovation_s * both / variance, last.tick_s / 2),
            (
                time - time**2 / variance,
                both - time * both / variance,
                of_tempo - both**2 / variance,
            ),
            start_s,
            last,
        )


def _cost_without_a_beat(starts_s: Sequence[float]) -> float:
    """As if the times between notes were log-normal, and as scattered as free playing is."""
    logs = [math.log(after - it) for it, after in pairwise(starts_s)]
    mean = sum(logs) / len(logs)
    variance = max(sum((it - mean) ** 2 for it in logs) / len(logs), 0.6**2)
    return sum(logs) + len(logs) * (math.log(math.tau * variance) + 1) / 2
