"""`pitchgen record`."""

from dataclasses import asdict
from functools import partial
from pathlib import Path

import click

from pitchgen.cli.common import (
    Quantity,
    board_option,
    console_dialog,
    emit,
    grouped,
    json_option,
    port_option,
    say,
    spec_options,
    verbose_option,
    yes_option,
)
from pitchgen.devices.dialog import Dialog
from pitchgen.devices.recorder.record import RecordJob, RecordResult, SavedTake, record
from pitchgen.errors import InputError
from pitchgen.firmware.recipe import Recipe
from pitchgen.system.text import printable

_LONGEST_S = 3600


def _job(out: Path | None, duration: float, notes: str | None, force: bool) -> RecordJob:
    if out is None and notes:  # `--notes takes`, where the folder was read as a list
        out, notes = Path(notes), ""
    if out is None:
        raise InputError("Name a file: record take.wav --duration 10")
    return RecordJob(out, duration, notes, force)


@click.command()
@click.argument("out", metavar="OUT", required=False, type=click.Path(path_type=Path))
@spec_options
@board_option
@port_option
@click.option(
    "--duration",
    metavar="SECONDS",
    type=Quantity("s", 0, _LONGEST_S, above=True),
    default=_LONGEST_S,
    help="Stop after this long.  [default: at Ctrl-C, or after an hour]",
)
@click.option(
    "--notes",
    metavar="[LIST]",
    is_flag=False,
    flag_value="",
    help='Ask for each note of the range, or of a list such as "C4 E4". OUT is then a folder.',
)
@click.option("--force", is_flag=True, help="Overwrite earlier recordings.")
@yes_option
@json_option
@verbose_option
@grouped(job=_job, dialog=console_dialog)
def command(
    recipe: Recipe, job: RecordJob, port: str | None, dialog: Dialog, as_json: bool
) -> None:
    """Record exactly what a board's ADC hears, as a WAV file, and then flash the instrument.

    With no spec named, this folder's last build.
    """
    result = record(recipe, job, port, dialog, partial(_show_saved, as_json))
    facts = {"sample_rate": round(result.plan.sample_rate), "ending": result.ending}
    emit(as_json, asdict(result.saved) | facts, f"The board holds {result.plan.spec.name}.")
    if result.faults:
        raise click.exceptions.Exit(1)


def _show_saved(as_json: bool, result: RecordResult) -> None:
    saved = result.saved
    if isinstance(saved, SavedTake):
        summary = f"Saved {saved.duration_s:.1f} s in {saved.file}."
    else:
        asked = len(saved.notes) + len(saved.left_out)
        summary = f"Saved {len(saved.notes)} of {asked} notes in {saved.folder}."
    click.echo(printable(summary), err=as_json)
    for fault in result.faults:
        say(f"Error: {fault}")
