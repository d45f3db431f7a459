"""Plays sets into the AVR image, several at a time, and scores what it sends."""

import os
import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from pitchgen.evaluation.datasets.clips import RecordingSet
from pitchgen.evaluation.datasets.manifest import Kind
from pitchgen.evaluation.datasets.rooms import Room
from pitchgen.evaluation.layout import Layout, lay_out
from pitchgen.evaluation.scores import Figures, NoteScore, Score, score, without_out_of_scale
from pitchgen.planning.plan import Plan
from pitchgen.simulation.frontend.signal import BOOT_S, NORMAL_MV, SOFT_MV
from pitchgen.simulation.result import Usage
from pitchgen.simulation.run import simulate
from pitchgen.spec.scales import read_scale
from pitchgen.system.progress import Progress

_TAIL_S = 0.01  # a layout ends in its own silence; this tells a note left on from one released


@dataclass(frozen=True)
class Trial:
    """One set at one level, for one firmware."""

    plan: Plan = field(repr=False)
    name: str
    layout: Layout = field(repr=False)
    soft: bool = False
    by_scale: bool = True  # False scores even the notes outside the spec's scale
    aref: str | None = None  # as `simulate` takes it


@dataclass(frozen=True)
class SetResult:
    name: str
    kind: Kind
    soft: bool
    score: Score
    usage: Usage
    faults: tuple[str, ...]  # of the firmware as a whole: bad MIDI, a reset, a note left on
    outside_scale: int = 0  # notes that were played, but are left out of the score

    @property
    def label(self) -> str:
        return f"{self.name}, soft" if self.soft else self.name

    @property
    def misses(self) -> list[tuple[str, str]]:
        """Each clip that was not perfect, and what went wrong in it."""
        score = self.score
        if isinstance(score, NoteScore):
            score = NoteScore(tuple(sorted(score.results, key=lambda it: it.midi)))
        return [(it.name, it.fault) for it in score.results if it.fault]

    def figures(self) -> Figures:
        return {**self.score.figures(), "cpu_load": self.usage.cpu_load}

    def summary(self) -> dict[str, object]:
        return {
            "name": self.name,
            "kind": self.kind,
            "soft": self.soft,
            **{key: value and round(value, 4) for key, value in self.score.figures().items()},
            **self.usage.summary(),
            "outside_scale": self.outside_scale,
            "faults": self.faults,
            "misses": [{"clip": clip, "fault": fault} for clip, fault in self.misses],
        }


def bench(
    plan: Plan,
    sets: Sequence[RecordingSet],
    *,
    normal: bool = True,
    soft: bool = False,
    jobs: int | None = None,
) -> list[SetResult]:
    return run_trials(make_trials(plan, sets, normal=normal, soft=soft), jobs=jobs)


def bench_plans(
    plans: Sequence[Plan], trials: Sequence[Trial], jobs: int | None, progress: Progress
) -> list[list[SetResult]]:
    """Each plan's results in the same trials."""
    all_trials = [replace(trial, plan=plan) for plan in plans for trial in trials]
    results = iter(run_trials(all_trials, jobs=jobs, progress=progress))
    return [[next(results) for _ in trials] for _ in plans]


def make_trials(
    plan: Plan,
    sets: Sequence[RecordingSet],
    *,
    normal: bool = True,
    soft: bool = False,
    rooms: Sequence[Room] = (),
    mic: Literal["max9814"] | None = None,
) -> list[Trial]:
    """With both levels asked for, only single notes are played softly as well."""
    trials = []
    for it in sets:
        at_level = partial(lay_out, it.clips(), rooms=rooms, mic=mic)
        if normal:
            trials.append(Trial(plan, it.name, at_level(NORMAL_MV)))
        if soft and (it.kind == "note" or not normal):
            trials.append(Trial(plan, it.name, at_level(SOFT_MV), soft=True))
    return trials


def run_trial(trial: Trial, progress: Progress | None = None) -> SetResult:
    tail_s = _TAIL_S + trial.plan.midi.ensemble.lingers_s
    run = simulate(
        trial.plan, trial.layout.signal, aref=trial.aref, tail_s=tail_s, progress=progress
    )
    faults = (
        *run.faults,
        *(f"at {time_s:.4f} s, the {cause} reset the chip" for time_s, cause in run.resets),
        *(f"at {note.start_s:.4f} s, a note started that never ended" for note in run.left_on),
    )
    scored = score(trial.layout, run.notes, trial.plan.midi.transpose)
    outside = 0
    if trial.by_scale:
        scored, outside = without_out_of_scale(scored, read_scale(trial.plan.spec.scale).allows)
    kind = trial.layout.slots[0].clip.kind
    return SetResult(trial.name, kind, trial.soft, scored, run.usage, faults, outside)


def run_trials(
    trials: Sequence[Trial], *, jobs: int | None = None, progress: Progress | None = None
) -> list[SetResult]:
    """Runs a simulator on each core, the longest trials first. Results keep the trials' order."""
    seconds = [BOOT_S + trial.layout.duration_s for trial in trials]
    done = [0.0] * len(trials)
    abandoned = threading.Event()

    def run(index: int) -> SetResult:
        def note_progress(reached_s: float, _: float) -> None:
            if abandoned.is_set():
                raise CancelledError
            done[index] = reached_s
            if progress:
                progress(sum(done), sum(seconds))

        return run_trial(trials[index], note_progress)

    pool = ThreadPoolExecutor(jobs or _cores())
    try:
        order = sorted(range(len(trials)), key=lambda index: -seconds[index])
        futures = {index: pool.submit(run, index) for index in order}
        for future in wait(futures.values(), return_when=FIRST_EXCEPTION).done:
            future.result()
        return [futures[index].result() for index in range(len(trials))]
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
