"""From a player's recordings to a tuned spec on disk."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pitchgen.evaluation.datasets.folders import find_recordings
from pitchgen.firmware.recipe import Recipe, load_plan
from pitchgen.system.files import write_atomic
from pitchgen.system.progress import ProgressBar, no_progress_bar
from pitchgen.training.tuning.player import profile_player
from pitchgen.training.tuning.tune import EXTRA_LATENCY_MS, Tuning, tune
from pitchgen.training.tuning.writer import check_spec_path, spec_text


@dataclass(frozen=True)
class TuneJob:
    recipe: Recipe
    recordings: Path
    out: Path
    notes: str | None = None  # what was played, if `recordings` is one take
    only: tuple[str, ...] = ()
    transpose: int = 0  # from the labels to sounding pitch
    extra_latency_ms: float | None = None
    jobs: int | None = None
    force: bool = False


def run_tune_job(
    job: TuneJob,
    warn: Callable[[str], None] = lambda warning: None,
    progress_bar: ProgressBar = no_progress_bar,
) -> Tuning:
    plan = load_plan(job.recipe)
    check_spec_path(job.out, [job.recipe.spec_file, job.recordings], force=job.force)
    recordings = find_recordings(plan.spec, job.recordings, job.notes, job.only, warn)
    with progress_bar("Listening") as progress:
        player = profile_player(plan.spec, recordings, job.transpose, progress)
    for warning in player.warnings:
        warn(warning)
    extra_ms = EXTRA_LATENCY_MS if job.extra_latency_ms is None else job.extra_latency_ms
    tuning = tune(plan, player, extra_latency_ms=extra_ms, jobs=job.jobs, progress_bar=progress_bar)
    write_atomic(job.out, spec_text(tuning))
    return tuning
