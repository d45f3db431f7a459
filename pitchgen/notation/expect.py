"""Compares the notes that the firmware sent with those that a file says it should."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from rapidfuzz.distance import Levenshtein

from pitchgen.errors import InputError
from pitchgen.notation import note_table
from pitchgen.notation.midi_file import read_midi_notes
from pitchgen.notes import Note, note_name
from pitchgen.system.table import MAX_BYTES, Row, read_rows, refuse
from pitchgen.system.text import read_text

TOLERANCE_MS = 125.0
MIDI_SUFFIXES = (".mid", ".midi", ".smf", ".rmi", ".kar")

_AUDACITY_LABEL = re.compile(r"^(\d+[.,]\d{6})\t\d+[.,]\d{6}\t(.*)", re.MULTILINE)
_CONTEXT = 2  # right notes shown either side of a difference
_MOST_LINES = 60

Verdict = Literal["right", "wrong", "missing", "extra", "early", "late"]
_FAULTS: tuple[Verdict, ...] = ("wrong", "missing", "extra", "early", "late")


@dataclass(frozen=True)
class Expected:
    midi: int
    start_s: float | None = None  # a plain list of notes has no times


@dataclass(frozen=True)
class Pair:
    """An expected note and the one heard for it. Either may be absent."""

    verdict: Verdict
    expected: Expected | None
    heard: Note | None

    @property
    def remark(self) -> str:
        if self.verdict == "right":
            return ""
        if self.expected is None or self.heard is None:
            return self.verdict
        if self.verdict == "wrong":
            return f"wrong note, {_interval(self.heard.midi - self.expected.midi)}"
        return f"{1000 * abs(_delay_s(self.expected, self.heard)):.0f} ms {self.verdict}"


@dataclass(frozen=True)
class Comparison:
    pairs: tuple[Pair, ...]  # every note of either side, in order
    tolerance_ms: float | None = None  # None if timing was not compared

    @property
    def timing(self) -> str:
        if self.tolerance_ms is None:
            return "Timing was not compared, only the order of the pitches."
        return f"Timing was compared, to within {self.tolerance_ms:g} ms."

    @property
    def same(self) -> bool:
        return all(pair.verdict == "right" for pair in self.pairs)

    @property
    def headline(self) -> str:
        total = sum(pair.expected is not None for pair in self.pairs)
        if self.same:
            return f"The notes are as expected: {total} of {total}."
        faults = ", ".join(f"{n} {fault}" for fault in _FAULTS if (n := self._count(fault)))
        return f"The notes differ: {self._count('right')} of {total} as expected, {faults}."

    def summary(self) -> dict[str, object]:
        return {
            "same": self.same,
            "timing_compared": self.tolerance_ms is not None,
            "tolerance_ms": self.tolerance_ms,
            **{verdict: self._count(verdict) for verdict in ("right", *_FAULTS)},
            "differences": [
                {"verdict": it.verdict, "expected": _json(it.expected), "heard": _json(it.heard)}
                for it in self.pairs
                if it.verdict != "right"
            ],
        }

    def text(self) -> str:
        """The headline, then each difference among its neighbours."""
        if self.same:
            return self.headline
        lines = list(self._lines())
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES:] = ["  ... and more; --json lists every difference."]
        titles = f"  {'expected':<18}  heard"
        return "\n".join([self.headline, titles, *lines, *self._hints()])

    def _count(self, verdict: Verdict) -> int:
        return sum(pair.verdict == verdict for pair in self.pairs)

    def _lines(self) -> Iterator[str]:
        skipping = False
        for index, pair in enumerate(self.pairs):
            near = self.pairs[max(0, index - _CONTEXT) : index + _CONTEXT + 1]
            if any(it.verdict != "right" for it in near):
                mark = {"right": " ", "missing": "-", "extra": "+"}.get(pair.verdict, "!")
                sides = f"{_shown(pair.expected):<18}  {_shown(pair.heard):<18}"
                yield f"{mark} {sides}  {pair.remark}".rstrip()
                skipping = False
            elif not skipping:
                yield "  ..."
                skipping = True

    def _hints(self) -> Iterator[str]:
        wanted = [it.expected.midi for it in self.pairs if it.expected]
        heard = [it.heard.midi for it in self.pairs if it.heard]
        if wanted == heard:
            yield "The pitches agree. If the times need not, add --any-timing."
        elif len(wanted) == len(heard) > 2:
            steps = {got - want for want, got in zip(wanted, heard, strict=True)}
            if len(steps) == 1:
                yield (
                    f"Every note is {_interval(steps.pop())}. Check midi.transpose, and whether "
                    "the file is at written or sounding pitch."
                )


def read_expected(
    path: str | os.PathLike[str], warn: note_table.Warn = lambda warning: None
) -> list[Expected]:
    """The notes in a MIDI file, a CSV file with a column of pitches, or a text file."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix in MIDI_SUFFIXES:
        return [Expected(note.midi, note.start_s) for note in read_midi_notes(path)]
    if suffix in (".csv", ".tsv"):
        return _from_table(path, warn)
    if suffix == ".txt":
        return _from_text(path, warn)
    raise InputError(f"{path} is not a kind of file that holds notes. Name a .mid, .csv or .txt.")


def parse_note_list(text: str, where: str) -> list[Expected]:
    """Names or MIDI numbers between spaces, commas or bar lines. A lone # starts a comment."""
    notes, faults = [], []
    lines = text.splitlines()
    for number, line in enumerate(lines, 1):
        for word in re.findall(r"[^\s,;|]+", re.split(r"(?:^\s*#|\s#(?!\d))", line)[0]):
            try:
                notes.append(Expected(round(note_table.midi_number(word))))
            except ValueError as error:
                faults.append(f"{where}{f':{number}' if len(lines) > 1 else ''}: {error}")
    refuse(faults)
    return notes


def compare(
    expected: Sequence[Expected], heard: Sequence[Note], tolerance_ms: float | None = TOLERANCE_MS
) -> Comparison:
    """Pitches must come in the same order, and start within `tolerance_ms` unless that is None."""
    if tolerance_ms is not None and not tolerance_ms >= 0:
        raise InputError(f"A tolerance of {tolerance_ms} ms cannot be met. Give zero or more.")
    if tolerance_ms is None or any(note.start_s is None for note in expected):
        return Comparison(tuple(_by_order(expected, heard, float("inf"))))

    # Notes that are right split the rest into short stretches, and only those are aligned.
    tolerance_s = tolerance_ms / 1000
    pairs: list[Pair] = []
    done = got = 0
    for wanted, found in _anchors(expected, heard, tolerance_s):
        pairs += _by_order(expected[done:wanted], heard[got:found], tolerance_s)
        pairs.append(Pair("right", expected[wanted], heard[found]))
        done, got = wanted + 1, found + 1
    pairs += _by_order(expected[done:], heard[got:], tolerance_s)
    return Comparison(tuple(pairs), tolerance_ms)


def _anchors(
    expected: Sequence[Expected], heard: Sequence[Note], tolerance_s: float
) -> Iterator[tuple[int, int]]:
    first = 0
    for wanted, note in enumerate(expected):
        while first < len(heard) and _delay_s(note, heard[first]) < -tolerance_s:
            first += 1
        for found in range(first, len(heard)):
            if _delay_s(note, heard[found]) > tolerance_s:
                break
            if heard[found].midi == note.midi:
                yield wanted, found
                first = found + 1
                break


def _by_order(
    expected: Sequence[Expected], heard: Sequence[Note], tolerance_s: float
) -> Iterator[Pair]:
    for step in Levenshtein.opcodes([it.midi for it in expected], [it.midi for it in heard]):
        wanted, found = (
            expected[step.src_start : step.src_end],
            heard[step.dest_start : step.dest_end],
        )
        if step.tag == "delete":
            yield from (Pair("missing", note, None) for note in wanted)
        elif step.tag == "insert":
            yield from (Pair("extra", None, note) for note in found)
        else:
            for want, got in zip(wanted, found, strict=True):
                yield from _judged(want, got, tolerance_s)


def _judged(expected: Expected, heard: Note, tolerance_s: float) -> list[Pair]:
    delay_s = _delay_s(expected, heard)
    if abs(delay_s) <= tolerance_s:
        return [Pair("right" if expected.midi == heard.midi else "wrong", expected, heard)]
    if expected.midi == heard.midi:
        return [Pair("late" if delay_s > 0 else "early", expected, heard)]
    unrelated = [Pair("missing", expected, None), Pair("extra", None, heard)]
    return unrelated if delay_s > 0 else unrelated[::-1]


def _delay_s(expected: Expected, heard: Note) -> float:
    return 0.0 if expected.start_s is None else heard.start_s - expected.start_s


def _from_table(path: Path, warn: note_table.Warn) -> list[Expected]:
    table = note_table.read_note_table(path, ["midi"], warn)
    timed = note_table.is_timed(table)

    def note(row: Row) -> Expected:
        start_s = note_table.start_s(row) if timed else None
        return Expected(round(note_table.pitch(row)), start_s)

    return sorted(read_rows(path, table, note), key=lambda it: it.start_s or 0)


def _from_text(path: Path, warn: note_table.Warn) -> list[Expected]:
    """A list of notes, Audacity's labels, or a table as spreadsheets save Unicode text."""
    text = read_text(path, what="a list of notes", limit=MAX_BYTES)
    if labels := _AUDACITY_LABEL.findall(text):
        return [
            Expected(note.midi, float(start.replace(",", ".")))
            for start, label in labels
            for note in parse_note_list(label, str(path))
        ]
    if note_table.names_a_pitch_column(text):
        return _from_table(path, warn)
    return parse_note_list(text, str(path))


def _interval(semitones: int) -> str:
    size = {1: "a semitone", 12: "an octave"}.get(abs(semitones), f"{abs(semitones)} semitones")
    return f"{size} {'high' if semitones > 0 else 'low'}"


def _shown(note: Expected | Note | None) -> str:
    if note is None:
        return ""
    when = "" if note.start_s is None else f" at {note.start_s:.3f} s"
    return f"{note_name(note.midi):<3}{when}"


def _json(note: Expected | Note | None) -> dict[str, object] | None:
    if note is None:
        return None
    return {"midi": note.midi, "start_s": note.start_s and round(note.start_s, 4)}
