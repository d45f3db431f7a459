"""Trains a model, in rounds. What the tracker is offered depends on what it has sent, so each round
fits the offers that the last one's model really met: Ross, Gordon and Bagnell's DAgger."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np
from threadpoolctl import threadpool_limits

from pitchgen.errors import InputError
from pitchgen.network.model import USUAL_THRESHOLDS, Model
from pitchgen.training.augmentation import Surroundings
from pitchgen.training.rollout import Rehearsal, Rows, Stage
from pitchgen.training.sgd import Network
from pitchgen.training.takes import SESSION_TAKES, Lesson, make_session
from pitchgen.training.thresholds import Jury

Progress = Callable[[float, float], None]

_SESSIONS_AT_ONCE = 5
_PARTS = 8  # of a round
_REHEARSING = 0.4  # of the time, for the progress bar
_RATE, _ONWARD_RATE = 0.006, 0.004


@dataclass(frozen=True)
class Effort:
    takes: int  # of 10 s
    rounds: int
    steps: int  # in each round
    weights: int = 500  # that a new network keeps, at 2 bytes of flash and 15.5 cycles each


QUICK, THOROUGH = Effort(200, 3, 1600), Effort(1500, 4, 3000)


def train(
    lessons: Sequence[Lesson],
    around: Surroundings,
    seed: int,
    effort: Effort,
    *,
    start: Model | None = None,
    jury: Jury | None = None,
    jobs: int | None = None,
    progress: Progress = lambda done, total: None,
) -> Model:
    """From nothing, or onwards from `start`. A seed gives one model, on any number of cores.

    `jury` chooses the thresholds. Without one, those of `start` stay.
    """
    pool = ThreadPoolExecutor(jobs)
    try:
        # The matrices are small: more threads would only wait for each other.
        with threadpool_limits(1):
            rehearsals = _rehearsals(lessons, around, seed, effort.takes, pool, progress)
            return _rounds(rehearsals, jury, seed, effort, pool, progress, start)
    finally:
        pool.shutdown(cancel_futures=True)


def _rehearsals(
    lessons: Sequence[Lesson],
    around: Surroundings,
    seed: int,
    takes: int,
    pool: ThreadPoolExecutor,
    progress: Progress,
) -> list[Rehearsal]:
    def rehearse(batch: tuple[Stage, int, range]) -> Rehearsal:
        stage, index, sessions = batch
        made = (make_session(lessons[index], around, (seed, index, it)) for it in sessions)
        return Rehearsal.of(stage, [take for session in made for take in session])

    batches, whole = [], sum(it.share for it in lessons)
    for index, lesson in enumerate(lessons):
        sessions = range(math.ceil(takes * lesson.share / whole / SESSION_TAKES))
        # Pitch bend changes how the damper works, so one batch in four is heard with it.
        stages = [Stage(lesson.plan)] * 3 + [Stage(lesson.bending)]
        for stage, first in zip(cycle(stages), sessions[::_SESSIONS_AT_ONCE]):
            batches.append((stage, index, sessions[first : first + _SESSIONS_AT_ONCE]))
    rehearsals = []
    for it in pool.map(rehearse, batches):
        rehearsals.append(it)
        progress(_REHEARSING * len(rehearsals) / len(batches), 1)
    return rehearsals


def _rounds(
    rehearsals: Sequence[Rehearsal],
    jury: Jury | None,
    seed: int,
    effort: Effort,
    pool: ThreadPoolExecutor,
    progress: Progress,
    start: Model | None = None,
) -> Model:
    dice = np.random.default_rng(seed)
    model, network, rate = start, None, _ONWARD_RATE if start else _RATE
    met: list[Rows] = []
    for done in range(effort.rounds):
        seeds = dice.integers(2**32, size=len(rehearsals)).tolist()
        offers = pool.map(Rehearsal.offers, rehearsals, [model] * len(seeds), seeds)
        # The teacher's own round is too tame to keep.
        met = [*(met[-2:] if start or done > 1 else []), np.concatenate(list(offers))]
        rows = np.concatenate(met)
        if not rows[:, -2].any():
            raise InputError("The firmware hears none of these notes. Check their labels.")
        if not network:
            network = Network(rows, dice)
            if start:
                network.adopt(start)
        network.study(rows)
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
            thresholds=model.thresholds if model else USUAL_THRESHOLDS,
            excitation=rehearsals[0].stage.plan.spec.excitation,
        )
        # Once early, so that the last rounds are rehearsed much as the model will play.
        if jury and effort.rounds - done in (1, 3):
            model = jury.judged(model)
        progress(_REHEARSING + (1 - _REHEARSING) * (done + 1) / effort.rounds, 1)
    assert model
    return model
