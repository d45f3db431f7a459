"""The sets that `bench` scores: from a manifest, a folder, a take or a soundfont."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pitchgen.audio.analysis.pitch import pitch_curve
from pitchgen.audio.analysis.sounds import find_sounds
from pitchgen.audio.analysis.take import Take
from pitchgen.audio.reader import open_audio
from pitchgen.errors import InputError
from pitchgen.evaluation.datasets.alignment import align
from pitchgen.evaluation.datasets.clips import RecordingSet, group
from pitchgen.evaluation.datasets.folders import Labelled, find_recordings, has_manifest
from pitchgen.evaluation.datasets.manifest import Kind, LabelledNote, Recording
from pitchgen.evaluation.datasets.selection import in_range, in_scale, named, recorded_sets
from pitchgen.evaluation.datasets.soundfonts import Soundfont, soundfont_sets
from pitchgen.notation.note_table import Warn
from pitchgen.spec.model import Spec
from pitchgen.system.progress import ProgressBar


@dataclass(frozen=True)
class SetSelection:
    recordings: Path | None = None  # without any, sounds are rendered from soundfonts
    only: tuple[str, ...] = ()
    kinds: tuple[Kind, ...] = ()
    notes: tuple[int, int] | None = None  # the lowest and the highest single note
    program: int | None = None
    fonts: tuple[Path, ...] = ()


def selected_sets(
    spec: Spec, selection: SetSelection, warn: Warn, progress_bar: ProgressBar
) -> list[RecordingSet]:
    kinds, only = selection.kinds, selection.only
    if selection.recordings:
        if selection.program or selection.fonts:
            raise InputError(
                "--program and --soundfont are for rendered sounds. Drop --recordings."
            )
        sets = sets_in(spec, selection.recordings, only, warn)
    else:
        fonts = [Soundfont.of_file(path) for path in selection.fonts]
        with progress_bar("Rendering sounds"):
            sets = soundfont_sets(
                spec, kinds=kinds or ("note", "phrase"), program=selection.program, fonts=fonts
            )
        sets = named(sets, only) if only else sets
    if kinds and not (sets := [it for it in sets if it.kind in kinds]):
        raise InputError(f"No set is of the kind {' or '.join(kinds)}. Drop --kind.")
    return in_scale(in_range(sets, *selection.notes) if selection.notes else sets, spec)


def sets_in(
    spec: Spec, path: Path, only: Sequence[str], warn: Warn, notes: str | None = None
) -> list[RecordingSet]:
    """`path` is a manifest, a folder of files named by their notes, or a take with its notes."""
    if has_manifest(path):
        return recorded_sets(spec, path, only)
    sets = group(_recording(it, warn) for it in find_recordings(spec, path, notes, only, warn))
    return in_range(sets, spec.range.low, spec.range.high)


def _recording(it: Labelled, warn: Warn) -> Recording:
    if it.note is not None:
        return Recording(it.path, "", "", "note", it.note, "")
    return Recording(it.path, "", "", "phrase", None, "", it.timed or _placed(it, warn))


def _placed(it: Labelled, warn: Warn) -> tuple[LabelledNote, ...]:
    """A list says what was played, and the reference when."""
    take = Take.of_file(open_audio(it.path))
    placed = align(it.listed, find_sounds(take, pitch_curve(take)))
    notes = tuple(LabelledNote(at.start_s, at.end_s, at.midi) for at in placed if at.midi)
    it.check_found(len(notes), warn)
    return notes
