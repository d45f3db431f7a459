"""The folders and takes that `tune` and `train` accept, as sets for `bench`."""

from collections.abc import Sequence
from pathlib import Path

from pitchgen.audio.analysis.pitch import pitch_curve
from pitchgen.audio.analysis.sounds import find_sounds
from pitchgen.audio.analysis.take import Take
from pitchgen.audio.reader import open_audio
from pitchgen.evaluation.datasets.alignment import align
from pitchgen.evaluation.datasets.clips import RecordingSet, group
from pitchgen.evaluation.datasets.folders import Labelled, find_recordings, has_manifest
from pitchgen.evaluation.datasets.manifest import LabelledNote, Recording
from pitchgen.evaluation.datasets.selection import in_range, recorded_sets
from pitchgen.notation.note_table import Warn
from pitchgen.spec.model import Spec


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
