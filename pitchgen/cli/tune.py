"""`pitchgen tune`."""

import shlex
import sys
from collections.abc import Iterator
from contextlib import (
    AbstractContextManager,
)
from pathlib import Path

import click

from pitchgen.cli.common import (
    PATH,
    Quantity,
    emit,
    grouped,
    json_option,
    say,
    spec_options,
    verbose_option,
    warn,
)
from pitchgen.cli.terminal import progress, table
from pitchgen.spec.syntax import spelt
from pitchgen.system.progress import Progress
from pitchgen.training.tuning.job import TuneJob, run_tune_job
from pitchgen.training.tuning.passages import VERSIONS
from pitchgen.training.tuning.tune import Tuning
from pitchgen.training.tuning.writer import measured

_MOST_MISSES = 8


@click.command("tune")
@spec_options
@click.option(
    "--recordings",
    metavar="PATH",
    type=PATH,
    required=True,
    help="A folder with a manifest or with files named by their notes, or one take.",
)
@click.option(
    "--notes",
    metavar="NOTES",
    help='What was played in the take: a .mid, .csv or .txt file, or "C4 D4 E4".',
)
@click.option("--out", metavar="SPEC", type=PATH, required=True, help="The spec to write.")
@click.option("--only", metavar="SET", multiple=True, help="Use these sets of the manifest.")
@click.option(
    "--transpose",
    metavar="SEMITONES",
    type=Quantity("semitones", -48, 48, whole=True),
    default=0,
    help="From the notes as named to sounding pitch: -2 for a B-flat clarinet's part.",
)
@click.option(
    "--extra-latency",
    "extra_latency_ms",
    metavar="MS",
    type=Quantity("ms", 0, 500),
    help="How far the median latency may rise for cleaner notes.  [default: 40]",
)
@click.option("--jobs", metavar="N", type=click.IntRange(1, 64), help="Default: one for each core.")
@click.option("--force", is_flag=True, help="Replace a spec that was written or edited by hand.")
@json_option
@verbose_option
@grouped(job=TuneJob)
def command(job: TuneJob, as_json: bool) -> None:
    """Fit a spec to a player's own recordings.

    Every second note is fitted to. The others judge the result on the simulated board, and if it
    is no better there, the starting spec is written.
    """
    tuning = run_tune_job(job, warn, _progress_bar)
    data = {
        "path": job.out,
        "changed": bool(tuning.changes),
        "changes": {key: new for key, (_, new) in tuning.changes.items()},
        "a4": tuning.a4,
        "noise_mv": tuning.noise_mv and round(tuning.noise_mv, 2),
        "fitted_notes": tuning.fitted,
        "candidates": tuning.tried,
        "before": tuning.before.summary(),
        "after": tuning.after.summary(),
    }
    emit(as_json, data, _text(tuning, job.out))


def _progress_bar(stage: str) -> AbstractContextManager[Progress]:
    """Where stderr is no terminal, a line names each stage in place of its bar."""
    if not sys.stderr.isatty():
        say(f"{stage}...")
    return progress(stage)


def _text(tuning: Tuning, out: Path) -> Iterator[str]:
    yield from measured(tuning)
    yield (
        f"Tried {tuning.tried} settings on {tuning.fitted} notes. "
        f"On the other {len(tuning.after.normal.results)}, on the simulated board:\n"
    )
    rows = (
        (
            when if version == "normal" else f"{when}, {version}",
            sum(not it.clean for it in score.results),
            *(f"{share:.0%}" for share in (score.right_first, score.clean)),
            *("-" if ms is None else f"{ms:.1f}" for ms in (score.median_ms, score.p95_ms)),
        )
        for version in VERSIONS
        for when, outcome in (("Before", tuning.before), ("After", tuning.after))
        if (score := getattr(outcome, version)).results
    )
    yield table(("", "Faults", "Right first", "Clean", "Median ms", "p95 ms"), rows)
    misses = [f"  {it.name}: {it.fault}" for it in tuning.after.normal.results if it.fault]
    if misses:
        yield "\n".join(["", "Still at fault:", *misses[:_MOST_MISSES]])
    if misses[_MOST_MISSES:]:
        yield f"  and {len(misses) - _MOST_MISSES} more; --json lists them all."
    yield ""
    for key, (old, new) in tuning.changes.items():
        yield f"{key}: {spelt(new)} (was {spelt(old)})"
    if tuning.changes:
        yield f"Wrote {out}. To use it: pitchgen flash --spec {shlex.quote(str(out))}"
    else:
        yield f"Nothing was better, so the starting spec is kept. Wrote it to {out}."
