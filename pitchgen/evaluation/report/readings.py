"""What the firmware's own readings say of the notes that it sent."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pitchgen.notes import Note

ONSET, CLIPPED, GATED = 1, 2, 4  # a Reading's flags

_WIRE_S = 0.03  # a note-on has left the UART this long after the reading that caused it
_FURTHEST_SEMITONES = 2  # a bend or a scale's gap; any further is another note, or an overtone


def at_sounding_pitch(
    notes: Sequence[Note], readings: NDArray[np.void], transpose: int
) -> list[Note]:
    """The controls transpose too, so a note takes its pitch from the reading that started it."""
    onsets = readings[readings["flags"] & ONSET > 0]
    before = np.searchsorted(onsets["time_s"], [note.start_s for note in notes]) - 1
    return [
        replace(note, midi=int(onsets["note"][index]))
        if index >= 0 and note.start_s - onsets["time_s"][index] < _WIRE_S
        else replace(note, midi=note.midi - transpose)
        for note, index in zip(notes, before.tolist(), strict=True)
    ]


def cents_off(sounding: Sequence[Note], readings: NDArray[np.void]) -> list[float | None]:
    """Each note's median distance from its key at the spec's a4. None if no pitch was heard."""
    times_s, pitches = np.ascontiguousarray(readings["time_s"]), readings["pitch_q8"] / 256
    cents: list[float | None] = []
    for note in sounding:
        off = pitches[slice(*np.searchsorted(times_s, (note.start_s, note.end_s)))] - note.midi
        off = off[np.abs(off) <= _FURTHEST_SEMITONES]
        cents.append(round(100 * float(np.median(off)), 1) + 0.0 if len(off) else None)
    return cents


def followed_cents(readings: NDArray[np.void]) -> float:
    """How sharp of a4 the tracker took the player to be, at the last note."""
    during = readings["tuning_q8"][readings["note"] > 0]
    return 100 * int(during[-1]) / 256 if len(during) else 0.0
