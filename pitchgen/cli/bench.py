"""`pitchgen bench`."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from pitchgen.cli.bench_text import comparison_text, describe, dynamics_text, results_text
from pitchgen.cli.common import (
    PATH,
    Quantity,
    board_option,
    emit,
    json_option,
    load_plan,
    progress,
    spec_options,
    together,
    verbose_option,
    warn,
)
from pitchgen.errors import InputError
from pitchgen.firmware.recent import Recipe
from pitchgen.system.text import note_from_name, quoted

if TYPE_CHECKING:
    from pitchgen.evaluation.datasets.clips import RecordingSet
    from pitchgen.evaluation.datasets.manifest import Kind
    from pitchgen.evaluation.limits import Limit
    from pitchgen.planning.plan import Plan
    from pitchgen.spec.model import Spec


class _Threshold(NamedTuple):
    figure: str
    kind: "Kind | None"
    unit: str
    help: str


_THRESHOLDS = {
    "--min-right-first": _Threshold(
        "right_first", "note", "PERCENT", "fewer notes are right first"
    ),
    "--min-clean": _Threshold("clean", "note", "PERCENT", "fewer notes are clean"),
    "--max-median": _Threshold("median_ms", "note", "MS", "the median latency is longer"),
    "--max-p95": _Threshold("p95_ms", "note", "MS", "the 95th percentile is longer"),
    "--min-f1": _Threshold("f1", "phrase", "F1", "phrases score less, from 0 to 1"),
    "--max-note-ons": _Threshold("note_ons", "nonmusic", "N", "non-music gives more notes"),
    "--max-cpu": _Threshold("cpu_load", None, "PERCENT", "the CPU load is higher"),
}


_threshold_options = together(
    *(
        click.option(flag, it.figure, metavar=it.unit, help=f"Exit 1 if in any set {it.help}.")
        for flag, it in _THRESHOLDS.items()
    )
)


@click.command()
@spec_options
@board_option
@click.option(
    "--recordings",
    metavar="DIR",
    type=PATH,
    help="A folder with a manifest.csv, or of files named by their notes.  "
    "[default: sounds rendered from soundfonts]",
)
@click.option(
    "--only",
    metavar="SET",
    multiple=True,
    help="Score this set, source or instrument, as in iowa/clarinet. May be repeated.",
)
@click.option(
    "--kind",
    "kinds",
    type=click.Choice(["note", "phrase", "nonmusic"]),
    multiple=True,
    help="Score only this kind of set. May be repeated.",
)
@click.option("--notes", metavar="LOW-HIGH", help="Score only these single notes, as in G2-G6.")
@click.option(
    "--level",
    type=click.Choice(["normal", "soft", "both"]),
    help="A peak of 800 or 200 mV.  [default: both; normal with --compare]",
)
@click.option(
    "--program",
    metavar="N",
    type=click.IntRange(1, 128),
    help="The General MIDI sound to render.  [default: by the spec's name]",
)
@click.option(
    "--soundfont",
    "fonts",
    metavar="FILE",
    type=click.Path(path_type=Path, exists=True, dir_okay=False),
    multiple=True,
    help="Render from this font.  [default: those that are installed]",
)
@click.option("--compare", is_flag=True, help="Score every detector, side by side.")
@click.option("--dynamics", is_flag=True, help="Also measure how velocity follows the level.")
@click.option("--report", metavar="FILE", type=PATH, help="Draw the results on a page.")
@_threshold_options
@click.option(
    "--jobs",
    metavar="N",
    type=Quantity("", 1, 256, whole=True),
    help="Simulators to run at once.  [default: one a core]",
)
@json_option
@verbose_option
def command(
    recipe: Recipe,
    recordings: Path | None,
    only: tuple[str, ...],
    kinds: "tuple[Kind, ...]",
    notes: str | None,
    level: str | None,
    program: int | None,
    fonts: tuple[Path, ...],
    compare: bool,
    dynamics: bool,
    report: Path | None,
    jobs: int | None,
    as_json: bool,
    **bounds: str | None,
) -> None:
    """Score the firmware's accuracy and latency on labelled sounds, and list the misses."""
    from pitchgen.evaluation.bench import bench_plans, make_trials
    from pitchgen.evaluation.compare import plans_by_detector
    from pitchgen.evaluation.limits import shortfalls
    from pitchgen.firmware.build import build_cached

    plan = load_plan(recipe)
    if report:
        from pitchgen.evaluation.report.bench import write_bench_report
        from pitchgen.evaluation.report.page import check_report_path

        check_report_path(report, inputs=[recipe.spec_file, recordings, *fonts])
    limits = _limits(bounds)
    sets = _sets(plan.spec, recordings, only, kinds, notes, program, fonts)
    for flag, limit in limits.items():
        if limit.kind and all(it.kind != limit.kind for it in sets):
            raise InputError(f"{flag} would check nothing: no {limit.kind} set is scored. Drop it.")
    if dynamics and all(it.kind != "note" for it in sets):
        raise InputError("--dynamics plays single notes, and no set of them is scored. Add one.")

    plans, refused = plans_by_detector(plan.spec) if compare else ([plan], {})
    level = level or ("normal" if compare else "both")
    with progress("Scoring") as update:
        trials = make_trials(plan, sets, normal=level != "soft", soft=level != "normal")
        scored = bench_plans(plans, trials, jobs, update)
    rows = [(it, build_cached(it), results) for it, results in zip(plans, scored, strict=True)]

    failures = [
        f"{it.spec.detector}, {failure}" if compare else failure
        for it, _, results in rows
        for failure in shortfalls(results, list(limits.values()))
    ]
    data: dict[str, Any] = {"name": plan.spec.name, "passed": not failures, "failures": failures}
    if compare:
        data |= {"detectors": [describe(*row) for row in rows], "refused": refused}
        text = comparison_text(rows, refused)
    else:
        data |= describe(*rows[0])
        text = results_text(scored[0])
    if dynamics:
        data["dynamics"] = _dynamics(plan, sets, jobs)
        text.append(dynamics_text(data["dynamics"]))
    if report:
        write_bench_report(report, list(zip(plans, scored, strict=True)))
        text.append(f"Wrote {report}")
    emit(as_json, data, [*text, *(f"Failed: {failure}." for failure in failures)])
    if failures:
        raise click.exceptions.Exit(1)


def _dynamics(
    plan: "Plan", sets: "Sequence[RecordingSet]", jobs: int | None
) -> dict[str, float | None]:
    from pitchgen.evaluation.bench import run_trials
    from pitchgen.evaluation.dynamics import dynamics_trial, velocity_correlation

    trials = [dynamics_trial(plan, it) for it in sets if it.kind == "note"]
    with progress("Dynamics") as update:
        results = run_trials(trials, jobs=jobs, progress=update)
    return {it.name: velocity_correlation(it.score) for it in results}


def _sets(
    spec: "Spec",
    recordings: Path | None,
    only: Sequence[str],
    kinds: "Sequence[Kind]",
    notes: str | None,
    program: int | None,
    fonts: Sequence[Path],
) -> "list[RecordingSet]":
    from pitchgen.evaluation.datasets import selection, soundfonts

    span = _note_span(notes) if notes is not None else None
    if recordings and (program or fonts):
        raise InputError("--program and --soundfont are for rendered sounds. Drop --recordings.")
    if recordings:
        from pitchgen.evaluation.datasets.sets import sets_in

        sets = sets_in(spec, recordings, only, warn)
    else:
        chosen = [soundfonts.Soundfont.of_file(path) for path in fonts]
        with progress("Rendering sounds"):
            sets = soundfonts.soundfont_sets(
                spec, kinds=kinds or ("note", "phrase"), program=program, fonts=chosen
            )
        sets = selection.named(sets, only) if only else sets
    if kinds and not (sets := [it for it in sets if it.kind in kinds]):
        raise InputError(f"No set is of the kind {' or '.join(kinds)}. Drop --kind.")
    return selection.in_scale(selection.in_range(sets, *span) if span else sets, spec)


def _note_span(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"\s*(.*?\d)\s*(?:-|\.\.|:|to)\s*(\S.*?)\s*", text)
    ends = found.groups() if found else (text, text)
    low, high = (
        int(end) if re.fullmatch("[0-9]{1,3}", end) else note_from_name(end) for end in ends
    )
    if low is None or high is None or low > high:
        raise InputError(f"--notes {quoted(text)} is not a range. Write it as G2-G6, or 43-91.")
    return low, high


def _limits(bounds: Mapping[str, str | None]) -> "dict[str, Limit]":
    from pitchgen.evaluation.limits import Limit

    limits = {}
    for flag, it in _THRESHOLDS.items():
        if (text := bounds[it.figure]) is None:
            continue
        unit, most = {"PERCENT": ("percent", 100), "F1": ("", 1), "MS": ("ms", None)}.get(
            it.unit, ("", None)
        )
        try:
            bound = Quantity(unit, 0, most).read(text)
        except ValueError:
            span = f"from 0 to {most}" if most else "of 0 or more"
            raise InputError(f"{flag} {quoted(text)} is not a number {span}.") from None
        if it.unit == "PERCENT":
            if 0 < bound <= 1 and "%" not in text:  # as a share, it would pass nearly anything
                raise InputError(f"{flag} is in percent. Write {100 * bound:g}, or {bound:g}%.")
            bound /= 100
        limits[flag] = Limit(it.figure, bound, flag.startswith("--min"), it.kind)
    return limits
