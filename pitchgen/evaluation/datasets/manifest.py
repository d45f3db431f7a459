"""A folder of labelled recordings: its manifest.csv, and the notes file beside each phrase."""

import os
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pitchgen.errors import InputError
from pitchgen.notation import note_table
from pitchgen.system.table import Row, read_rows, read_table
from pitchgen.system.text import UNDECODED, did_you_mean, fold, plain, quoted

Kind = Literal["note", "phrase", "nonmusic"]

KINDS: tuple[Kind, ...] = ("note", "phrase", "nonmusic")
MANIFEST_COLUMNS = {
    "path": ("file", "filename"),
    "source": (),
    "instrument": (),
    "kind": (),
    "midi": note_table.PITCHES,
    "dynamic": ("dynamics",),
}
_BLANKS = ("", "-", "na", "n/a", "nan", "null", "none", "#n/a")
_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "cp1250", "cp1251", "cp932", "gbk")


@dataclass(frozen=True)
class Recording:
    """One row of a manifest. Its labels are in lower case."""

    path: Path  # with the manifest's folder in front
    source: str
    instrument: str
    kind: Kind
    midi: int | None  # at sounding pitch; only a note has one
    dynamic: str
    notes: "tuple[LabelledNote, ...]" = ()  # a phrase's, unless they are to be read from beside it

    @property
    def notes_path(self) -> Path:
        """Where a phrase's labels are."""
        return self.path.with_suffix(".notes.csv")


@dataclass(frozen=True)
class LabelledNote:
    """A note that was played. A singer's pitch lies between MIDI numbers."""

    start_s: float
    end_s: float
    midi: float


def read_manifest(folder: str | os.PathLike[str]) -> list[Recording]:
    """The recordings that `folder`/manifest.csv lists. `folder` may also be that file."""
    manifest = Path(folder)
    if manifest.is_dir():
        found = _find(manifest, "manifest.csv")
        if found is None:
            raise InputError(
                f"{manifest} has no manifest.csv. Write one that lists its recordings under the "
                f"header {','.join(MANIFEST_COLUMNS)}."
            )
        manifest = found
    table = read_table(manifest, MANIFEST_COLUMNS, ["path"], what="a manifest")
    recordings = read_rows(manifest, table, lambda row: _recording(row, manifest.parent))
    if not recordings:
        raise InputError(f"{manifest} lists no recordings. Add a row for each file.")
    return recordings


def read_notes_csv(
    path: str | os.PathLike[str], warn: note_table.Warn = lambda warning: None
) -> list[LabelledNote]:
    """The notes in a file headed onset_s, offset_s and midi, or the like, in order of time."""
    table = note_table.read_note_table(Path(path), ["onset_s", "offset_s", "midi"], warn)
    return sorted(read_rows(Path(path), table, _labelled_note), key=lambda note: note.start_s)


def _recording(row: Row, folder: Path) -> Recording:
    written = row.cells["path"]
    if not written:
        raise ValueError("path is empty. Name the audio file, or remove the row.")
    path = _find(folder, written)
    if path is None:
        raise ValueError(
            f"{quoted(written)} is not a file in {folder}. Correct the path, or remove the row."
        )
    kind = _kind(row, path)
    midi = None
    if kind == "note":
        pitch = note_table.pitch(row)
        if not pitch.is_integer():
            raise ValueError(f"midi {row.cells['midi']} is not whole. Write the note played.")
        midi = int(pitch)
    source, instrument, dynamic = (_label(row, it) for it in ("source", "instrument", "dynamic"))
    return Recording(path, source, instrument, kind, midi, dynamic)


def _kind(row: Row, path: Path) -> Kind:
    written = row.cells["kind"]
    for kind in KINDS:
        if fold(written) == kind:
            return kind
    if not written and row.cells["midi"].lower() not in _BLANKS:
        return "note"
    if not written and path.with_suffix(".notes.csv").is_file():
        return "phrase"
    raise ValueError(
        f"kind {quoted(written)} is not note, phrase or nonmusic."
        f"{did_you_mean(written, KINDS) or ' Write one of those.'}"
    )


def _label(row: Row, column: str) -> str:
    label = " ".join(plain(row.cells[column]).lower().split())
    if UNDECODED.search(label):
        raise ValueError(f"{column} holds a character that is not UTF-8. Save as CSV UTF-8.")
    if not label.isprintable():
        raise ValueError(f"{column} {quoted(label)} holds a control character. Delete it.")
    return label


def _labelled_note(row: Row) -> LabelledNote:
    start, end = note_table.start_s(row), note_table.end_s(row)
    if end < start:
        raise ValueError(f"offset_s {end:g} is not after onset_s {start:g}. Correct one of them.")
    # An alignment on a coarse grid can leave a quick note no length.
    return LabelledNote(start, end if end > start else start + 0.001, note_table.pitch(row))


def _find(folder: Path, written: str) -> Path | None:
    """The file meant by a path that was written on another system, if there is just one."""
    if os.path.isfile(folder / written):  # noqa: PTH113 - Path.is_file raises on a long name
        return folder / written
    raw = written.encode("utf-8", "surrogateescape")
    spellings = {os.fsdecode(raw)}  # as `written`, unless the locale is not UTF-8
    if UNDECODED.search(written):
        spellings = {raw.decode(page, "replace") for page in _CODE_PAGES}
    found = {path for text in spellings for path in _loosely(folder, text.replace("\\", "/"))}
    return found.pop() if len(found) == 1 else None


def _loosely(folder: Path, written: str) -> list[Path]:
    """Files at a path when case and the composition of accents do not count."""

    def loose(name: str) -> str:
        return unicodedata.normalize("NFC", name).casefold()

    anchor = Path(written).anchor
    matches = [folder / anchor]
    try:
        for part in Path(written).relative_to(anchor).parts:
            matches = [it for at in matches for it in at.iterdir() if loose(it.name) == loose(part)]
    except OSError:
        return []
    return [match for match in matches if match.is_file()]
