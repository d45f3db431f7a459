"""`pitchgen record`."""

import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pitchgen.cli.common import (
    Quantity,
    board_option,
    emit,
    json_option,
    say,
    spec_options,
    verbose_option,
)
from pitchgen.cli.flash import port_option
from pitchgen.cli.recorder import choose_plan, listening, yes_option
from pitchgen.errors import InputError, PitchgenError
from pitchgen.firmware.recent import Recipe
from pitchgen.system import files
from pitchgen.system.text import printable

if TYPE_CHECKING:
    from pitchgen.devices.recorder.frames import Frame
    from pitchgen.planning.plan import Plan

_LONGEST_S = 3600
# What was written, in keys and in words, and what is wrong with it.
_Outcome = tuple[dict[str, object], str, list[str]]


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
def command(
    out: Path | None,
    recipe: Recipe,
    port: str | None,
    duration: float,
    notes: str | None,
    force: bool,
    yes: bool,
    as_json: bool,
) -> None:
    """Record exactly what a board's ADC hears, as a WAV file, and then flash the instrument.

    With no spec named, this folder's last build.
    """
    from pitchgen.devices.recorder.session import MISHAPS

    if out is None and notes:  # `--notes takes`, where the folder was read as a list
        out, notes = Path(notes), ""
    if out is None:
        raise InputError("Name a file: record take.wav --duration 10")
    plan, recipe = choose_plan(recipe)
    asked = None if notes is None else _notes_to_ask(notes, plan)
    _check_outputs(out, asked, force=force)

    with listening(plan, recipe, port, yes=yes) as stream:
        frames = stream.frames(duration)
        data, summary, faults = (
            _take(frames, plan, out, duration)
            if asked is None
            else _notes(frames, plan, out, asked)
        )
        if stream.ending in MISHAPS:
            faults.append(MISHAPS[stream.ending])
        if data:  # now, since the upload that follows may fail
            click.echo(printable(summary), err=as_json)
            for fault in faults:
                say(f"Error: {fault}")
    if not data:
        raise PitchgenError(" ".join([summary, *faults]))
    data |= {"sample_rate": round(plan.sample_rate), "ending": stream.ending}
    emit(as_json, data, f"The board holds {plan.spec.name}.")
    if faults:
        raise click.exceptions.Exit(1)


def _notes_to_ask(notes: str, plan: "Plan") -> list[int]:
    from pitchgen.notation.expect import parse_note_list

    listed = dict.fromkeys(note.midi for note in parse_note_list(notes, "--notes"))
    return list(listed or range(plan.spec.range.low, plan.spec.range.high + 1))


def _check_outputs(out: Path, asked: list[int] | None, *, force: bool) -> None:
    from pitchgen.devices.recorder.manifest import check_manifest
    from pitchgen.devices.recorder.notes import file_name

    if asked is not None:
        check_manifest(out)
    elif out.suffix.lower() != ".wav":
        raise InputError(f"{out} would be a WAV file. End its name with .wav, or add --notes.")
    for path in [out] if asked is None else [out / file_name(midi) for midi in asked]:
        files.check_output(path, "a WAV file", files.starts_with(b"RIFF"))
        if path.exists() and not force:
            raise InputError(f"{path} exists. Choose another name, or add --force to overwrite it.")


def _take(frames: Iterator["Frame"], plan: "Plan", out: Path, duration_s: float) -> _Outcome:
    from pitchgen.devices.recorder.frames import join
    from pitchgen.simulation.frontend.codes import write_codes

    first, rate = next(frames, None), plan.sample_rate
    if first is None:
        return {}, "Nothing was recorded.", []
    say("Recording. Ctrl-C stops.")
    codes, gaps = join([first, *frames], rate)
    codes = codes[: math.ceil(duration_s * rate)]
    gaps = [replace(it, length_s=min(it.length_s, len(codes) / rate - it.start_s)) for it in gaps]
    missing = round(sum(gap.length_s for gap in gaps) * rate)
    write_codes(out, codes, rate, first.wiring.reference, missing)
    data = {"file": out, "duration_s": len(codes) / rate, "gaps": [asdict(gap) for gap in gaps]}
    faults = [f"{1000 * gap.length_s:.0f} ms are missing at {gap.start_s:.2f} s." for gap in gaps]
    if gaps:
        faults[10:] = [f"Gaps, {len(gaps)} in all, are silent. Try another cable, and no hub."]
    return data, f"Saved {len(codes) / rate:.1f} s in {out}.", faults


def _notes(frames: Iterator["Frame"], plan: "Plan", out: Path, asked: list[int]) -> _Outcome:
    from pitchgen.devices.recorder.notes import record_notes

    if next(frames, None):
        say("Hold each note for a second or two, then stop it. Silence skips one. Ctrl-C ends.")
    kept = record_notes(frames, plan, asked, out, say)
    if not kept:
        return {}, "No note was recorded. `pitchgen doctor --board` checks the microphone.", []
    data = {"folder": out, "notes": kept, "left_out": [it for it in asked if it not in kept]}
    return data, f"Saved {len(kept)} of {len(asked)} notes in {out}.", []
