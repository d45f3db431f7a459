"""One whole bench: chooses the sets, scores them, and holds the scores to their limits."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pitchgen.errors import InputError
from pitchgen.evaluation.bench import SetResult, bench_plans, make_trials, run_trials
from pitchgen.evaluation.compare import plans_by_detector
from pitchgen.evaluation.datasets.clips import RecordingSet
from pitchgen.evaluation.datasets.rooms import read_room
from pitchgen.evaluation.datasets.sets import SetSelection, selected_sets
from pitchgen.evaluation.dynamics import dynamics_trial, velocity_correlation
from pitchgen.evaluation.limits import Limit, shortfalls
from pitchgen.evaluation.report.bench import write_bench_report
from pitchgen.evaluation.report.page import check_report_path
from pitchgen.firmware.build import Build, build_cached
from pitchgen.firmware.recipe import Recipe, load_plan
from pitchgen.planning.plan import Plan
from pitchgen.system.progress import ProgressBar, no_progress_bar


@dataclass(frozen=True)
class BenchJob:
    recipe: Recipe
    selection: SetSelection
    limits: Mapping[str, Limit]  # by the options that set them
    level: Literal["normal", "soft", "both"] | None = None
    mic: Literal["max9814"] | None = None
    rooms: tuple[Path, ...] = ()  # impulse responses, which a set's clips take in turn
    compare: bool = False  # score every detector
    dynamics: bool = False
    report: Path | None = None
    jobs: int | None = None

    @property
    def conditions(self) -> str:
        """The rooms and the microphone, in words; empty for dry sound."""
        rooms = (
            f"the room {self.rooms[0].name}"
            if len(self.rooms) == 1
            else f"{len(self.rooms)} rooms in turn"
        )
        words = [f"in {rooms}"] if self.rooms else []
        return ", ".join(words + ([f"through the {self.mic.upper()}"] if self.mic else []))


@dataclass(frozen=True)
class DetectorResult:
    plan: Plan
    image: Build
    sets: Sequence[SetResult]


@dataclass(frozen=True)
class BenchResult:
    name: str  # the spec's
    detectors: Sequence[DetectorResult]  # the spec's alone, unless they are compared
    refused: Mapping[str, str]  # why each other detector cannot serve the spec
    dynamics: Mapping[str, float | None] | None  # by set, velocity's correlation with gain
    failures: Sequence[str]


def run_bench_job(
    job: BenchJob,
    warn: Callable[[str], None] = lambda warning: None,
    progress_bar: ProgressBar = no_progress_bar,
) -> BenchResult:
    plan, selection = load_plan(job.recipe), job.selection
    if job.report:
        inputs = [job.recipe.spec_file, selection.recordings, *selection.fonts, *job.rooms]
        check_report_path(job.report, inputs)
    rooms = [read_room(path, warn) for path in job.rooms]
    sets = selected_sets(plan.spec, selection, warn, progress_bar)
    _check_kinds(job, sets)

    plans, refused = plans_by_detector(plan.spec) if job.compare else ([plan], {})
    level = job.level or ("normal" if job.compare else "both")
    with progress_bar("Scoring") as progress:
        trials = make_trials(
            plan, sets, normal=level != "soft", soft=level != "normal", rooms=rooms, mic=job.mic
        )
        runs = list(zip(plans, bench_plans(plans, trials, job.jobs, progress), strict=True))
    dynamics = None
    if job.dynamics:
        notes = (it for it in sets if it.kind == "note")
        trials = [dynamics_trial(plan, it, rooms=rooms, mic=job.mic) for it in notes]
        with progress_bar("Dynamics") as progress:
            results = run_trials(trials, jobs=job.jobs, progress=progress)
        dynamics = {it.name: velocity_correlation(it.score) for it in results}
    if job.report:
        write_bench_report(job.report, runs, job.conditions)

    detectors = [DetectorResult(it, build_cached(it), results) for it, results in runs]
    failures = [
        f"{it.plan.spec.detector}, {failure}" if job.compare else failure
        for it in detectors
        for failure in shortfalls(it.sets, list(job.limits.values()))
    ]
    return BenchResult(plan.spec.name, detectors, refused, dynamics, failures)


def _check_kinds(job: BenchJob, sets: Sequence[RecordingSet]) -> None:
    kinds = {it.kind for it in sets}
    for flag, limit in job.limits.items():
        if limit.kind and limit.kind not in kinds:
            raise InputError(f"{flag} would check nothing: no {limit.kind} set is scored. Drop it.")
    if job.dynamics and "note" not in kinds:
        raise InputError("--dynamics plays single notes, and no set of them is scored. Add one.")
