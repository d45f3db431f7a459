"""`pitchgen bench`."""

import re
from pathlib import Path

import click

from pitchgen.cli.bench_limits import limit_options
from pitchgen.cli.bench_text import bench_data, bench_text
from pitchgen.cli.common import (
    PATH,
    Quantity,
    board_option,
    emit,
    grouped,
    json_option,
    spec_options,
    verbose_option,
    warn,
)
from pitchgen.cli.sound import mic_option
from pitchgen.cli.terminal import progress
from pitchgen.errors import InputError
from pitchgen.evaluation.bench_job import BenchJob, run_bench_job
from pitchgen.evaluation.datasets.sets import SetSelection
from pitchgen.system.text import note_from_name, quoted


def _note_span(
    ctx: click.Context, option: click.Parameter, text: str | None
) -> tuple[int, int] | None:
    if text is None:
        return None
    found = re.fullmatch(r"\s*(.*?\d)\s*(?:-|\.\.|:|to)\s*(\S.*?)\s*", text)
    ends = found.groups() if found else (text, text)
    low, high = (
        int(end) if re.fullmatch("[0-9]{1,3}", end) else note_from_name(end) for end in ends
    )
    if low is None or high is None or low > high:
        raise InputError(f"--notes {quoted(text)} is not a range. Write it as G2-G6, or 43-91.")
    return low, high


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
@click.option(
    "--notes",
    metavar="LOW-HIGH",
    callback=_note_span,
    help="Score only these single notes, as in G2-G6.",
)
@click.option(
    "--level",
    type=click.Choice(["normal", "soft", "both"]),
    help="A peak of 800 or 200 mV.  [default: both; normal with --compare]",
)
@mic_option
@click.option(
    "--room",
    "rooms",
    metavar="FILE",
    type=PATH,
    multiple=True,
    help="Add the room of this impulse response. If repeated, the clips take them in turn.",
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
@limit_options
@click.option(
    "--jobs",
    metavar="N",
    type=Quantity("", 1, 256, whole=True),
    help="Simulators to run at once.  [default: one a core]",
)
@json_option
@verbose_option
@grouped(selection=SetSelection, job=BenchJob)
def command(job: BenchJob, as_json: bool) -> None:
    """Score the firmware's accuracy and latency on labelled sounds, and list the misses."""
    result = run_bench_job(job, warn, progress)
    emit(as_json, bench_data(job, result), bench_text(job, result))
    if result.failures:
        raise click.exceptions.Exit(1)
