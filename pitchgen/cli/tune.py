"""`pitchgen tune`."""

import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pitchgen.cli.common import (
    PATH,
    Quantity,
    emit,
    json_option,
    load_plan,
    progress,
    spec_options,
    table,
    verbose_option,
    warn,
)
from pitchgen.firmware.recent import Recipe

if TYPE_CHECKING:
    from rich.console import RenderableType

    from pitchgen.training.tuning.tune import Tuning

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
def command(
    recipe: Recipe,
    recordings: Path,
    notes: str | None,
    out: Path,
    only: tuple[str, ...],
    transpose: int,
    extra_latency_ms: float | None,
    jobs: int | None,
    force: bool,
    as_json: bool,
) -> None:
    """Fit a spec to a player's own recordings.

    Every second note is fitted to. The others judge the result on the simulated board, and if it
    is no better there, the starting spec is written.
    """
    from pitchgen.evaluation.datasets.folders import find_recordings
    from pitchgen.system.files import write_atomic
    from pitchgen.training.tuning.player import listen
    from pitchgen.training.tuning.tune import EXTRA_LATENCY_MS, tune
    from pitchgen.training.tuning.writer import check_spec_path, spec_text

    extra_latency_ms = EXTRA_LATENCY_MS if extra_latency_ms is None else extra_latency_ms
    plan = load_plan(recipe)
    check_spec_path(out, [recipe.spec_file, recordings], force=force)
    found = find_recordings(plan.spec, recordings, notes, only, warn)
    with _stages() as update:
        player = listen(plan.spec, found, transpose, partial(update, "Listening"))
    warn(*player.warnings)
    with _stages() as update:
        tuning = tune(plan, player, extra_latency_ms=extra_latency_ms, jobs=jobs, progress=update)
    write_atomic(out, spec_text(tuning))

    data = {
        "path": out,
        "changed": bool(tuning.changes),
        "changes": {key: new for key, (_, new) in tuning.changes.items()},
        "a4": tuning.a4,
        "noise_mv": tuning.noise_mv and round(tuning.noise_mv, 2),
        "fitted_notes": tuning.fitted,
        "candidates": tuning.tried,
        "before": tuning.before.summary(),
        "after": tuning.after.summary(),
    }
    emit(as_json, data, list(_text(tuning, out)))


@contextmanager
def _stages() -> Iterator[Callable[[str, float, float], None]]:
    """A bar for each stage in turn or, where stderr is no terminal, a line."""
    from threading import Lock

    bars: dict[str, Callable[[float, float], None]] = {}
    lock = Lock()  # the simulators report from their own threads
    with ExitStack() as shown:

        def update(stage: str, done: float, total: float) -> None:
            with lock:
                if stage not in bars:
                    shown.close()
                    bars[stage] = shown.enter_context(progress(stage))
                    if not sys.stderr.isatty():
                        click.echo(f"{stage}...", err=True)
                bars[stage](done, total)

        yield update


def _text(tuning: "Tuning", out: Path) -> "Iterator[RenderableType]":
    from pitchgen.spec.syntax import spelt
    from pitchgen.training.tuning.passages import VERSIONS
    from pitchgen.training.tuning.writer import measured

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
