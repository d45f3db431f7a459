"""Records one take or a folder of notes from a board, and puts the instrument back."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from pitchgen.devices.dialog import Dialog
from pitchgen.devices.recorder.frames import Frame, Gap, join
from pitchgen.devices.recorder.manifest import check_manifest
from pitchgen.devices.recorder.notes import file_name, record_notes
from pitchgen.devices.recorder.session import STREAM_ERRORS, Ending, recorder_on_board
from pitchgen.errors import InputError, PitchgenError
from pitchgen.firmware.recent import named_or_last
from pitchgen.firmware.recipe import Recipe, load_plan
from pitchgen.notation.expect import parse_note_list
from pitchgen.planning.plan import Plan
from pitchgen.simulation.frontend.codes import write_codes
from pitchgen.system import files

_GAPS_LISTED = 10


@dataclass(frozen=True)
class RecordJob:
    out: Path
    duration_s: float
    notes: str | None = None  # a list to ask for, or "" for the whole range; None records a take
    force: bool = False


@dataclass(frozen=True)
class SavedTake:
    file: Path
    duration_s: float
    gaps: tuple[Gap, ...]


@dataclass(frozen=True)
class SavedNotes:
    folder: Path
    notes: tuple[int, ...]
    left_out: tuple[int, ...]


@dataclass(frozen=True)
class RecordResult:
    plan: Plan
    saved: SavedTake | SavedNotes
    ending: Ending
    faults: tuple[str, ...]


def record(
    recipe: Recipe,
    job: RecordJob,
    port: str | None,
    dialog: Dialog,
    on_saved: Callable[[RecordResult], None],
) -> RecordResult:
    """`on_saved` gets the result before the instrument is flashed again, which may fail."""
    recipe = named_or_last(recipe)
    plan = load_plan(recipe)
    asked = None if job.notes is None else _notes_to_ask(job.notes, plan)
    _check_outputs(job.out, asked, force=job.force)

    with recorder_on_board(plan, recipe, port, dialog) as stream:
        frames = stream.frames(job.duration_s)
        saved = (
            save_take(frames, plan, job, dialog.say)
            if asked is None
            else _save_notes(frames, plan, job.out, asked, dialog.say)
        )
        faults = _gap_faults(saved.gaps) if isinstance(saved, SavedTake) else []
        if stream.ending in STREAM_ERRORS:
            faults.append(STREAM_ERRORS[stream.ending])
        if saved:
            result = RecordResult(plan, saved, stream.ending, tuple(faults))
            on_saved(result)
            return result
    nothing = (
        "Nothing was recorded."
        if asked is None
        else "No note was recorded. `pitchgen doctor --board` checks the microphone."
    )
    raise PitchgenError(" ".join([nothing, *faults]))


def _notes_to_ask(notes: str, plan: Plan) -> list[int]:
    listed = dict.fromkeys(note.midi for note in parse_note_list(notes, "--notes"))
    return list(listed or range(plan.spec.range.low, plan.spec.range.high + 1))


def _check_outputs(out: Path, asked: list[int] | None, *, force: bool) -> None:
    if asked is not None:
        check_manifest(out)
    elif out.suffix.lower() != ".wav":
        raise InputError(f"{out} would be a WAV file. End its name with .wav, or add --notes.")
    for path in [out] if asked is None else [out / file_name(midi) for midi in asked]:
        files.check_output(path, "a WAV file", files.starts_with(b"RIFF"))
        if path.exists() and not force:
            raise InputError(f"{path} exists. Choose another name, or add --force to overwrite it.")


def save_take(
    frames: Iterator[Frame], plan: Plan, job: RecordJob, say: Callable[[str], None]
) -> SavedTake | None:
    first, rate = next(frames, None), plan.sample_rate
    if first is None:
        return None
    say("Recording. Ctrl-C stops.")
    codes, gaps = join([first, *frames], rate)
    codes = codes[: math.ceil(job.duration_s * rate)]
    duration_s = len(codes) / rate
    gaps = [replace(it, length_s=min(it.length_s, duration_s - it.start_s)) for it in gaps]
    missing = round(sum(gap.length_s for gap in gaps) * rate)
    write_codes(job.out, codes, rate, first.wiring.reference, missing)
    return SavedTake(job.out, duration_s, tuple(gaps))


def _gap_faults(gaps: tuple[Gap, ...]) -> list[str]:
    faults = [
        f"{1000 * gap.length_s:.0f} ms are missing at {gap.start_s:.2f} s."
        for gap in gaps[:_GAPS_LISTED]
    ]
    if gaps:
        faults.append(f"Gaps, {len(gaps)} in all, are silent. Try another cable, and no hub.")
    return faults


def _save_notes(
    frames: Iterator[Frame], plan: Plan, out: Path, asked: list[int], say: Callable[[str], None]
) -> SavedNotes | None:
    if next(frames, None):
        say("Hold each note for a second or two, then stop it. Silence skips one. Ctrl-C ends.")
    kept = tuple(record_notes(frames, plan, asked, out, say))
    return SavedNotes(out, kept, tuple(it for it in asked if it not in kept)) if kept else None
