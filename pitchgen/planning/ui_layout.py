"""Fits the roll and the staff to the range and the panel. Rows count down from the top."""

import unicodedata
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from pitchgen.spec.model import Spec
from pitchgen.spec.scales import Scale, alteration, name_of
from pitchgen.spec.sections.display import Display

Clef = Literal["treble", "bass", "grand"]

BANNER_HEIGHT = 12

_TABS = {"black": (0, 0, "rgb"), "red": (0, 0, "bgr"), "green": (2, 1, "bgr")}

_LABEL_PITCH = 8  # rows that a line's label needs
_ROLL_MARGIN = 4  # room for half a label, or half an onset's mark
_LINE_CHOICES = ((0, 2, 4, 5, 7, 9, 11), (0, 7), (0,))  # white keys; C and G; C
_COLUMN_MS = {2: 24, 4: 40, 8: 70, 16: 130}  # by SPI divider: each takes the same share of the CPU

_MIDDLE_C = 35  # in steps: lines and spaces up from MIDI note 0
_OUTER_LINES: dict[Clef, tuple[int, int]] = {
    "treble": (_MIDDLE_C + 2, _MIDDLE_C + 10),
    "bass": (_MIDDLE_C - 10, _MIDDLE_C - 2),
    "grand": (_MIDDLE_C - 10, _MIDDLE_C + 10),
}
_LEAST_STEPS_BEYOND = 4  # room for two ledger lines, the clef's ends and an octave sign


@dataclass(frozen=True)
class PanelLayout:
    """The panel's settings, with what the spec leaves to the tab filled in."""

    width: int
    height: int
    column_offset: int
    row_offset: int
    bgr: bool


@dataclass(frozen=True)
class Roll:
    top: int
    rows: tuple[int, ...]  # the middle of each note's bar, from the lowest note
    bar_height: int
    lines: tuple[tuple[int, int], ...]  # note and row
    column_ms: int


@dataclass(frozen=True)
class Staff:
    clef: Clef
    lowest_step: int  # notes beyond these two are drawn octaves nearer, with a sign
    highest_step: int
    highest_row: int
    rows_per_step: int
    gap: int  # rows that set a grand staff's halves further apart


@dataclass(frozen=True)
class Spelling:
    """How the twelve notes from C are written."""

    names: tuple[str, ...]
    entries: tuple[int, ...]  # as ui/views/spellings.h packs them

    def step(self, note: int) -> int:
        entry = self.entries[note % 12]
        return 7 * (note // 12 + (entry >> 6) - 1) + (entry & 7)


def plan_spelling(scale: Scale, transpose: int = 0) -> Spelling:
    notes = scale.spelling(transpose)
    entries = (
        "CDEFGAB".index(name_of(note)[0])
        | {0: 0, 1: 1, -1: 2}[alteration(note)] << 4
        | (1 + (key - alteration(note)) // 12) << 6
        for key, note in enumerate(notes)
    )
    return Spelling(tuple(map(name_of, notes)), tuple(entries))


def plan_panel(display: Display) -> PanelLayout:
    column, row, order = _TABS[display.tab]
    return PanelLayout(
        *((160, 128) if display.rotation % 2 else (128, 160)),
        column_offset=column if display.column_offset == "auto" else display.column_offset,
        row_offset=row if display.row_offset == "auto" else display.row_offset,
        bgr=(order if display.color_order == "auto" else display.color_order) == "bgr",
    )


def plan_title(spec: Spec, panel: PanelLayout) -> str:
    """The spec's name in the font's letters, cut to fit beside the banner's signs."""
    letters = unicodedata.normalize("NFKD", spec.name).encode("ascii", "ignore").decode().upper()
    words = "".join(letter if letter.isalnum() else " " for letter in letters).split()
    return " ".join(words)[: (panel.width - 55) // 6].rstrip()


def plan_roll(spec: Spec, panel: PanelLayout) -> Roll:
    low, high = spec.range.low, spec.range.high
    span = panel.height - 1 - BANNER_HEIGHT - 2 * _ROLL_MARGIN
    # One or two black keys alone would have no line to be read against.
    padded = range(max(low - 1, 0), high + 2) if high - low < 2 else range(low, high + 1)
    pitch = min(span / (len(padded) - 1), _LABEL_PITCH)
    middle = BANNER_HEIGHT + _ROLL_MARGIN + span / 2

    def row(note: int) -> int:
        return int(middle - (note - (low + high) / 2) * pitch + 0.5)

    for keys in _LINE_CHOICES:
        lines = tuple((note, row(note)) for note in padded if note % 12 in keys)
        if all(below - above >= _LABEL_PITCH for (_, below), (_, above) in pairwise(lines)):
            break
    return Roll(
        top=BANNER_HEIGHT,
        rows=tuple(row(note) for note in range(low, high + 1)),
        bar_height=5 if pitch >= 5 else 3,
        lines=lines,
        column_ms=_COLUMN_MS[spec.display.spi_divider],
    )


def plan_staff(spec: Spec, panel: PanelLayout, written: Spelling) -> Staff:
    display = spec.display
    low, high = (
        written.step(note + display.staff_transpose) for note in (spec.range.low, spec.range.high)
    )
    clef = _clef_for(low, high) if display.clef == "auto" else display.clef
    rows_per_step, gap = (3, 6) if clef == "grand" else (4, 0)
    rows = panel.height - 1 - BANNER_HEIGHT - gap
    steps = (rows - 5 * rows_per_step) // rows_per_step  # an accidental spans five

    # Centre the range if it fits, and the staff if not; either way all of the staff shows.
    bottom, top = _OUTER_LINES[clef]
    lowest = ((low + high if high - low <= steps else bottom + top) - steps) // 2
    lowest = min(max(lowest, top + _LEAST_STEPS_BEYOND - steps), bottom - _LEAST_STEPS_BEYOND)
    highest_row = BANNER_HEIGHT + (rows - steps * rows_per_step) // 2
    return Staff(clef, lowest, lowest + steps, highest_row, rows_per_step, gap)


def _clef_for(low: int, high: int) -> Clef:
    """The one staff that holds the range within a few ledger lines, or else both."""
    if low >= _MIDDLE_C - 7 and low + high >= 2 * _MIDDLE_C:
        return "treble"
    return "bass" if high <= _MIDDLE_C + 7 else "grand"
