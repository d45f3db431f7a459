"""Finds a player's recordings, and what was played in each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pitchgen.errors import InputError
from pitchgen.evaluation.datasets.clips import group
from pitchgen.evaluation.datasets.manifest import LabelledNote, read_manifest, read_notes_csv
from pitchgen.evaluation.datasets.selection import chosen
from pitchgen.notation.expect import MIDI_SUFFIXES, Expected, parse_note_list, read_expected
from pitchgen.notation.note_table import Warn
from pitchgen.notation.suffixes import AUDIO_SUFFIXES
from pitchgen.spec.model import Spec
from pitchgen.system.files import STANDARD_INPUT
from pitchgen.system.text import either, note_from_name, plain, unreadable

_LISTS = (*MIDI_SUFFIXES, ".csv", ".tsv", ".txt")
_NOTE_NAME = re.compile(r"(?<![^\W\d_])([a-g])[ _-]?(sharp|flat|[#♯♭bs])?[ _-]?(\d)(?!\d)", re.I)
_NUMBER = re.compile(r"(?<![^\W_])\d{2,3}(?![^\W_])")
_PIANO = range(21, 109)


@dataclass(frozen=True)
class Labelled:
    """A file and what it holds: one note, a list of notes, or notes with their true times."""

    path: Path
    note: int | None = None
    listed: tuple[Expected, ...] = ()
    timed: tuple[LabelledNote, ...] = ()

    def check_found(self, found: int, warn: Warn) -> None:
        """Refuses a take in which under half of its notes were found."""
        given = len(self.timed or self.listed)
        if not found or 2 * found < given:
            raise InputError(
                f"Only {found} of the {given} notes were found in {self.path}. "
                "Check that they are this take's, with repeats written out, or play more slowly."
            )
        if lost := given - found:
            warn(f"{lost} of the {given} notes were not found in {self.path}, and are not scored.")


def find_recordings(
    spec: Spec,
    path: Path,
    notes: str | None = None,
    only: Sequence[str] = (),
    warn: Warn = lambda warning: None,
) -> list[Labelled]:
    """`path` is a folder, a manifest or one take. `notes` is a take's list, or a file of it."""
    listed = has_manifest(path)
    if notes is not None and (listed or path.is_dir()):
        raise InputError("--notes goes with one take. Name that audio file with --recordings.")
    if only and not listed:
        raise InputError(f"--only chooses among a manifest's sets, and {path} has no manifest.csv.")
    if listed:
        return _from_manifest(spec, path, only, warn)
    if path.is_dir():
        return _from_names(path, _files_in(path), warn)
    if take := _beside(path, warn) if notes is None else _take(path, notes, warn):
        return [take]
    raise InputError(f'Say what was played in {path}, with --notes take.mid or --notes "C4 D4 E4".')


def has_manifest(path: Path) -> bool:
    files = _files_in(path)
    return path.suffix.lower() == ".csv" or any(it.name.lower() == "manifest.csv" for it in files)


def note_in_name(stem: str) -> int | None:
    """The one note that `clarinet.pp.Eb3`, `Fs4_2` or `060_loud` names."""
    stem = plain(stem)
    notes = {
        note_from_name(f"{letter}{'#' if sign.lower() == 's' else sign}{octave}")
        for letter, sign, octave in _NOTE_NAME.findall(stem)
    }
    notes = notes or {int(it) for it in _NUMBER.findall(stem) if int(it) in _PIANO}
    return notes.pop() if len(notes) == 1 else None


def _files_in(path: Path) -> list[Path]:
    try:
        if path != STANDARD_INPUT:
            path.stat()
        return sorted(path.iterdir()) if path.is_dir() else []
    except OSError as error:
        raise unreadable(path, error, "a folder of recordings") from None


def _from_manifest(spec: Spec, path: Path, only: Sequence[str], warn: Warn) -> list[Labelled]:
    sets = chosen(spec, group(it for it in read_manifest(path) if it.kind != "nonmusic"), only)
    names = list(dict.fromkeys(it.name for it in sets))
    if len(names) > 1 and not only:
        warn(f"These sets are taken as one player's. To choose, add --only {either(names)}.")
    return [
        Labelled(it.path, it.midi)
        if it.kind == "note"
        else Labelled(it.path, timed=tuple(read_notes_csv(it.notes_path, warn)))
        for each in sets
        for it in each.recordings
    ]


def _from_names(folder: Path, files: Sequence[Path], warn: Warn) -> list[Labelled]:
    recordings = []
    for file in files:
        if file.suffix.lower() not in AUDIO_SUFFIXES or file.name.startswith("."):
            continue
        if take := _beside(file, warn):
            recordings.append(take)
        elif (note := note_in_name(file.stem)) is not None:
            recordings.append(Labelled(file, note))
        else:
            warn(f"{file} is left out: its name does not give one note, as Eb4 or 63 do.")
    if not recordings:
        raise InputError(
            f"{folder} has no manifest.csv, and no audio file named by its note. Name each as in "
            "Eb4.wav or 063.wav, or give one take with --recordings take.wav --notes take.mid."
        )
    return recordings


def _beside(audio: Path, warn: Warn) -> Labelled | None:
    """A take whose notes lie beside it, under the same name."""
    others = (audio.with_suffix(suffix) for suffix in (".notes.csv", *_LISTS))
    return next((_take(audio, str(other), warn) for other in others if other.is_file()), None)


def _take(audio: Path, notes: str, warn: Warn) -> Labelled:
    if notes.lower().endswith(".notes.csv"):
        return Labelled(audio, timed=tuple(read_notes_csv(notes, warn)))
    if re.search(r"\.[a-z]+$", notes, re.I):
        return Labelled(audio, listed=tuple(read_expected(notes, warn)))
    return Labelled(audio, listed=tuple(parse_note_list(notes, "--notes")))
