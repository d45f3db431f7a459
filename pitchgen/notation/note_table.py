"""A CSV file of notes, under the headings that people and transcription programs give it."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from pitchgen.notes import to_midi
from pitchgen.system.table import Row, Table, folded_title, read_table
from pitchgen.system.text import note_from_name, number_readings, plain, quoted

Warn = Callable[[str], None]

_SECONDS = ("", "s", "sec", "secs", "second", "seconds")
_MILLISECONDS = ("ms", "msec", "millis", "milliseconds")


def _timed(*stems: str) -> tuple[str, ...]:
    """`start`, `start_ms`, `start_time_s`, `Start time in seconds` and so on."""
    return tuple(
        f"{stem}{time}{within}{unit}"
        for stem in stems
        for time in ("", "time")
        for within in ("", "in")
        for unit in (*_SECONDS, *_MILLISECONDS)
    )


# Of two headings for one thing, the earlier here is used.
PITCHES = (
    *("pitch_midi", "midi_pitch", "midi_note", "note_midi", "midi_number", "midi_note_number"),
    *("note_number", "note", "note_name", "pitch", "pitch_name"),
)
_HERTZ = ("frequency", "frequency_hz", "freq", "freq_hz", "pitch_hz", "f0", "f0_hz", "hz")
_STARTS = (
    *_timed("onset", "start", "begin", "noteon", "noteonset", "notestart", "time", "timestamp"),
    *("t", "t_s", "t_ms", "sec", "secs", "seconds", "ms", "milliseconds"),
)
_DURATIONS = _timed("duration", "dur", "length")
_ENDS = (*_timed("offset", "end", "stop", "noteoff", "noteoffset", "noteend"), *_DURATIONS)
_COLUMNS = {"onset_s": _STARTS, "offset_s": _ENDS, "midi": (*PITCHES, *_HERTZ)}

_LIKE_A_START = re.compile("time|onset|start|begin")
_LIKE_A_TIME = re.compile("time|onset|start|begin|sec|ms$|tick|beat|bar|measure|sample|frame|pos")
_COUNTERS = re.compile(r"|index|idx|id|n|no\.?|nr\.?|number|row|velocity|vel|channel")
_CLOCK = re.compile(r"(?:(\d{1,2}):)?(\d{1,3}):([0-5]?\d(?:[.,]\d+)?)")


def read_note_table(path: Path, required: Sequence[str], warn: Warn) -> Table:
    """Its columns are onset_s, offset_s and midi. Warns of one that might hold the true times."""
    # Basic Pitch spreads a note's bends over as many cells as it needs.
    table = read_table(path, _COLUMNS, required, what="a notes file", open_ended="pitch_bend")
    for title in _possible_times(table):
        warn(
            f"{path}: column {quoted(title)} might be a time, and is not used. "
            "If it holds each note's start in seconds, head it onset_s."
        )
    return table


def names_a_pitch_column(text: str) -> bool:
    """Whether the first line that is not a comment is a header."""
    first = re.search(r"^ *[^#\s].*", text, re.MULTILINE)
    titles = map(folded_title, re.split("[,;\t|]", first[0].replace('"', "")) if first else [])
    return not set(titles).isdisjoint(map(folded_title, ("midi", *_COLUMNS["midi"])))


def is_timed(table: Table) -> bool:
    return any(row.cells["onset_s"] for row in table.rows)


def start_s(row: Row) -> float:
    return _seconds(row.cells["onset_s"], row.titles["onset_s"], row.separator)


def end_s(row: Row) -> float:
    title = row.titles["offset_s"]
    is_duration = folded_title(title) in _DURATIONS
    return _seconds(row.cells["offset_s"], title, row.separator) + (
        start_s(row) if is_duration else 0
    )


def pitch(row: Row) -> float:
    written, title = row.cells["midi"], row.titles["midi"]
    if folded_title(title) not in map(folded_title, _HERTZ):
        return midi_number(written, f"{title} ")
    for hz in number_readings(written.lower().removesuffix("hz")):
        if hz > 0 and 0 <= to_midi(hz) <= 127:
            return to_midi(hz)
    raise ValueError(f"{title} {quoted(written)} is not a note's frequency. Write Hz, as in 261.6.")


def midi_number(text: str, label: str = "") -> float:
    named = note_from_name(text)
    numbers = number_readings(text) if named is None else [float(named)]
    if not numbers or not 0 <= numbers[0] <= 127:
        raise ValueError(
            f"{label}{quoted(text)} is not a note. Write a name like Eb3, or 0 to 127."
        )
    return numbers[0]


def _seconds(written: str, title: str = "", separator: str = "") -> float:
    text = plain(written).lower()
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (float(it.replace(",", ".")) for it in clock.groups("0"))
        return 3600 * hours + 60 * minutes + seconds
    number, unit = re.split(f"(?=(?:{'|'.join(_SECONDS + _MILLISECONDS)})$)", text, maxsplit=1)
    in_ms = (unit or folded_title(title)).endswith(_MILLISECONDS)
    numbers = number_readings(number)
    if not numbers or numbers[0] < 0:
        fix = "milliseconds, as in 1250" if in_ms else "seconds, as in 1.25"
        raise ValueError(f"{title} {quoted(written)} is not a time. Write {fix}.")
    if not in_ms:
        return numbers[0]  # of two readings: 1,250 is a decimal, not 21 minutes
    if numbers[1:] and ("," in number or separator != ","):  # between commas, a point is decimal
        raise ValueError(
            f"{title} {quoted(written)} could be {numbers[0]:g} or {numbers[1]:g} ms. "
            "Write whole milliseconds, with no separator."
        )
    return numbers[0] / 1000


def _possible_times(table: Table) -> Iterator[str]:
    timed = is_timed(table)
    if table.rows and not timed and any(row.cells["offset_s"] for row in table.rows):
        yield table.rows[0].titles["offset_s"]  # to music21, a note's offset is its start
    for title, cells in table.unused:
        name = folded_title(title)
        if not any(cells) or name in map(folded_title, _COLUMNS["midi"]):
            continue
        if timed:
            if _LIKE_A_START.search(name) and name not in _ENDS:
                yield title
        elif _LIKE_A_TIME.search(name) or (_rises(cells) and not _COUNTERS.fullmatch(name)):
            yield title


def _rises(cells: Sequence[str]) -> bool:
    with suppress(ValueError):
        times = [_seconds(cell) for cell in cells]
        return times[0] < times[-1] and all(a <= b for a, b in pairwise(times))
    return False
