"""Trains a model, in rounds. The tracker's candidates depend on what it has sent, so each round
fits the candidates that the last one's model really met: Ross, Gordon and Bagnell's DAgger."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import cycle, islice

import numpy as np
from threadpoolctl import threadpool_limits

from pitchgen.errors import InputError
from pitchgen.network.model import Model, Thresholds
from pitchgen.system.progress import Progress
from pitchgen.training.augmentation import Surroundings
from pitchgen.training.rollout import MARGINS, HostTracker, Margins, Rollout, Rows, margins_of
from pitchgen.training.sgd import Network
from pitchgen.training.takes import SESSION_TAKES, TrainingSet, make_session

_SESSIONS_AT_ONCE = 5
_PARTS = 8  # of a round
_PREPARING = 0.4  # of the time, for the progress bar
_RATE, _ONWARD_RATE = 0.006, 0.004


@dataclass(frozen=True)
class Effort:
    takes: int  # of 10 s
    rounds: int
    steps: int  # in each round
    weights: int = 500  # that a new network keeps, at 2 bytes of flash and 15.5 cycles each


QUICK, THOROUGH = Effort(200, 3, 1600), Effort(1500, 4, 3000)


def train(
    training_sets: Sequence[TrainingSet],
    around: Surroundings,
    seed: int,
    effort: Effort,
    *,
    start: Model | None = None,
    jobs: int | None = None,
    progress: Progress = lambda done, total: None,
) -> Model:
    """From nothing, or onwards from `start`. A seed gives one model, on any number of cores."""
    margins = [margins_of(start.thresholds)] if start else MARGINS
    with threads(jobs) as pool:
        rollouts = make_rollouts(training_sets, around, seed, effort.takes, margins, pool, progress)
        return fit(rollouts, seed, effort, pool, progress, start)


@contextmanager
def threads(jobs: int | None) -> Iterator[ThreadPoolExecutor]:
    pool = ThreadPoolExecutor(jobs)
    try:
        # The matrices are small: threads within one would only wait for each other.
        with threadpool_limits(1):
            yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def make_rollouts(
    training_sets: Sequence[TrainingSet],
    around: Surroundings,
    seed: int,
    takes: int,
    margins: Sequence[Margins],
    pool: ThreadPoolExecutor,
    progress: Progress = lambda done, total: None,
) -> list[Rollout]:
    """The slow part, which serves any number of fits."""

    def roll_out(batch: tuple[HostTracker, int, range], margins: Margins) -> Rollout:
        tracker, index, sessions = batch
        made = (make_session(training_sets[index], around, (seed, index, it)) for it in sessions)
        return Rollout.of(tracker, [take for session in made for take in session], margins)

    batches, whole = [], sum(it.share for it in training_sets)
    for index, dataset in enumerate(training_sets):
        sessions = range(math.ceil(takes * dataset.share / whole / SESSION_TAKES))
        # Pitch bend changes the cancellation filter, so one batch in four has it.
        trackers = [HostTracker(dataset.plan)] * 3 + [HostTracker(dataset.bending)]
        for tracker, first in zip(cycle(trackers), sessions[::_SESSIONS_AT_ONCE]):
            batches.append((tracker, index, sessions[first : first + _SESSIONS_AT_ONCE]))
    rollouts = []
    for it in pool.map(roll_out, batches, islice(cycle(margins), len(batches))):
        rollouts.append(it)
        progress(_PREPARING * len(rollouts) / len(batches), 1)
    return rollouts


def fit(
    rollouts: Sequence[Rollout],
    seed: int,
    effort: Effort,
    pool: ThreadPoolExecutor,
    progress: Progress = lambda done, total: None,
    start: Model | None = None,
) -> Model:
    """The thresholds of `start` stay. Without one, they are the defaults."""
    rng = np.random.default_rng(seed)
    model, network, rate = start, None, _ONWARD_RATE if start else _RATE
    met: list[Rows] = []
    for done in range(effort.rounds):
        seeds = rng.integers(2**32, size=len(rollouts)).tolist()
        candidates = pool.map(Rollout.candidates, rollouts, [model] * len(seeds), seeds)
        # The oracle's own round is too tame to keep.
        met = [*(met[-2:] if start or done > 1 else []), np.concatenate(list(candidates))]
        rows = np.concatenate(met)
        if not rows[:, -2].any():
            raise InputError("The firmware hears none of these notes. Check their labels.")
        if not network:
            network = Network(rows, rng)
            if start:
                network.adopt(start)
        network.set_rows(rows)
        if done == effort.rounds - 1:
            network.fit(2 * effort.steps, rate / 2, 0)
        else:
            for part in np.arange(_PARTS) / _PARTS:
                network.fit(effort.steps // _PARTS, *[rate * (1 - 0.75 * part)] * 2)
                # After the first round, the weights go a few at a time, and the rest take over.
                if done and not start:
                    way = (done - 1 + part + 1 / _PARTS) / (effort.rounds - 2)
                    network.prune(way**0.5, effort.weights)
        model = replace(
            network.model(),
            thresholds=model.thresholds if model else Thresholds(),
            excitation=rollouts[0].tracker.plan.spec.excitation,
        )
        progress(_PREPARING + (1 - _PREPARING) * (done + 1) / effort.rounds, 1)
    assert model
    return model
