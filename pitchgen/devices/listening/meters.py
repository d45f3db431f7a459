"""The level meter and the cents needle."""

import math
from collections import deque
from statistics import median
from typing import Literal

from pitchgen.notes import note_name

Rating = Literal["silent", "too soft", "good", "too loud"]

_CLIPPING_DB = -0.1
_SOFT_DB = -22  # 100 mV on the board, half of the softest that the presets are scored at
_SILENT_DB = -45  # a peak within the ADC's noise
_FLOOR_DB = -60
_FALL_DB_PER_S = 30
_HOLD_S = 2  # a rating stands for one to two times this, so a note's decay is not too soft
_NEEDLE_READINGS = 15
_NEEDLE_HALF, _BAR = 10, 15  # characters


class LevelMeter:
    """Peaks, in decibels under full scale."""

    def __init__(self) -> None:
        self.peak_db = self._now_db = self._earlier_db = self._lately_db = float(_FLOOR_DB)
        self._held_s = 0.0

    def add(self, peak: float, seconds: float) -> None:
        db = max(20 * math.log10(peak or 1e-9), _FLOOR_DB)
        self._held_s += seconds
        if self._held_s > _HOLD_S:
            self._earlier_db, self._lately_db, self._held_s = self._lately_db, db, 0
        self._now_db = max(db, self._now_db - _FALL_DB_PER_S * seconds)
        self._lately_db, self.peak_db = max(db, self._lately_db), max(db, self.peak_db)

    def text(self) -> str:
        filled = round(_BAR * (1 - min(self._now_db, 0) / _FLOOR_DB))
        lately = rating(max(self._earlier_db, self._lately_db))
        return f"[{'#' * filled:<{_BAR}}] {self._now_db:3.0f} dB  {lately}"


def rating(peak_db: float) -> Rating:
    if peak_db < _SOFT_DB:
        return "silent" if peak_db < _SILENT_DB else "too soft"
    return "good" if peak_db < _CLIPPING_DB else "too loud"


class Needle:
    """Names the note as it is sent, `transpose` above the one that sounds."""

    def __init__(self, transpose: int) -> None:
        self._transpose, self._note = transpose, 0
        self._cents: deque[float] = deque(maxlen=_NEEDLE_READINGS)

    def add(self, note: int, pitch_q8: int) -> None:
        if note != self._note:
            self._note = note
            self._cents.clear()
        if note and pitch_q8:
            self._cents.append(100 * (pitch_q8 / 256 - note))

    def text(self) -> str:
        scale = list("-" * _NEEDLE_HALF + "|" + "-" * _NEEDLE_HALF)
        name = reading = ""
        if self._cents:
            cents = round(median(self._cents))
            scale[round(_NEEDLE_HALF * (1 + min(max(cents / 50, -1), 1)))] = "O"
            name, reading = note_name(self._note + self._transpose), f"{cents:+} cents"
        return f"{name:<4} [{''.join(scale)}] {reading:>10}"
